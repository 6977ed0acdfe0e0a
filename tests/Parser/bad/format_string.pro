Printf("%s", 1);
