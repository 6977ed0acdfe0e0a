Group { A = Region[{All, -1}]; }
