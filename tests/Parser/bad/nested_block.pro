Group {
  A = Region[1];
Function { f[] = 1; }
