Group {
  A = Region[1];
