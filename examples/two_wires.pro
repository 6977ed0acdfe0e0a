// Two wires in air. The left one is of silicon, and the right one has the index n + i kappa.
DefineConstant[ n = 3.48, kappa = 0 ];
Group { Left = Region[1];  Right = Region[2];  Air = Region[{3, 103}];  Pml = Region[103]; }
Function { eps[Left] = 3.48^2;  eps[Right] = Complex[n, kappa]^2;  eps[Air] = 1; }
DefineConstant[ polarisation = "Ez", wall_y = "electric", wavelength_min = 1400, wavelength_max = 1700, q_min = 6 ];
Include "Photonics/Plane.pro";
