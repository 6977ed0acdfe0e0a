// What the geometry and the problem share. In nanometres.
DefineConstant[
  a = {420, Name "Geometry/Period", Units "nm"},
  radius = {126, Name "Geometry/Radius of the holes", Units "nm"},
  thickness = {252, Name "Geometry/Thickness", Units "nm"}
];
lattice_1() = {a, 0, 0};  lattice_2() = {a / 2, a * Sqrt(3) / 2, 0};
