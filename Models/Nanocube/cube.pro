// A patch antenna for light: a silver cube of 65 nm, 8 nm of polymer, and gold. Its plasmon stands in the gap.
//
//   solver cube.pro -solve modes -pos fields
//
// The walls keep the modes that a wave from above excites, with E along x.

Include "Photonics/Materials.pro";
Group {
  Cube = Region[1];  Air = Region[{2, 102}];  Polymer = Region[{3, 103}];  Substrate = Region[{4, 104}];
  Pml = Region[{102:104}];
}
Function { eps[Cube] = Silver[$1];  eps[Air] = 1;  eps[Polymer] = 1.5^2;  eps[Substrate] = Gold[$1]; }
DefineConstant[ wall_x = "electric", wall_y = "magnetic", wavelength_min = 630, wavelength_max = 800, q_min = 8,
  degree = 2 ];
dipole_at() = {25, 0, 4};  dipole_along() = {0, 0, 1};
layers() = {102, 103, 104};
Include "Photonics/Solid.pro";
