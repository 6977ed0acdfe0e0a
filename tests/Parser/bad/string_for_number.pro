s = "a";
b = 2 * s;
