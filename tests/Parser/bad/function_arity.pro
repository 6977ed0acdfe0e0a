Function { f[] = Vector[1, 2]; }
