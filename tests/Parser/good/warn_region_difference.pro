n = 5;
Group { A = Region[{n - 1}]; }
