s = Sprintf("%n", 1);
