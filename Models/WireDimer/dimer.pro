// Two silver wires with a gap of 2 nm between them. The electric wall keeps the modes whose field crosses the gap.
//
//   solver dimer.pro -solve modes -pos fields
//   solver dimer.pro -solve spectrum -plot extinction.svg -pos response

Include "Photonics/Materials.pro";
Group { Wire = Region[1];  Air = Region[{2, 102}];  Pml = Region[102]; }
Function { eps[Wire] = Silver[$1];  eps[Air] = 1; }
DefineConstant[ polarisation = "Hz", wall_x = "electric", wavelength_min = 360, wavelength_max = 600 ];
Include "Photonics/Plane.pro";
