Function {
  f[#{1, 2}] = 1;
  f[#2] = 2;
}
