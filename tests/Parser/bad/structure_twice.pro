Struct s [a 1];
Struct s [a 2];
