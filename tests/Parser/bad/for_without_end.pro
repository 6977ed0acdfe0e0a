For i In {1:2}
  a = i;
