Group { A = Region[1, 2]; }
