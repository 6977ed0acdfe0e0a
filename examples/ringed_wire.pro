// A silicon wire in air, with a silicon ring that reflects what it radiates. The walls keep the fields that go as
// sin(2 phi), sin(4 phi) and so on. The dipole lies in the wire, so the wire's own mode has the smallest volume.
Group { Silicon = Region[1];  Air = Region[{2, 102}];  Pml = Region[102]; }
Function { eps[Silicon] = 3.48^2;  eps[Air] = 1; }
DefineConstant[ polarisation = "Ez", wall_x = "electric", wall_y = "electric" ];
DefineConstant[ wavelength_min = 1400, wavelength_max = 1700, q_min = 10 ];
dipole_at() = {130, 130, 0};  dipole_along() = {0, 0, 1};
Include "Photonics/Plane.pro";
