A = Region[1];
