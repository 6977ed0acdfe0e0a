Printf("%g %g", 1);
