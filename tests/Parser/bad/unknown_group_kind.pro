Group { A = Regoin[1]; }
