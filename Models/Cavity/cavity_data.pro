// What the geometry (cavity.geo) and the problem (cavity.pro) share. Units are SI.

TETRAHEDRA = 0;  PRISMS = 1;  HEXAHEDRA = 2;

DefineConstant[
  radius = {0.1, Name "1Geometry/1Radius", Label "Radius", Units "m", Min 0.02, Max 0.5, Step 0.01,
    Help "It alone sets the frequency of the TM010 mode."},
  height = {0.12, Name "1Geometry/2Height", Label "Height", Units "m", Min 0.02, Max 0.5, Step 0.01,
    Help "Beyond 2.03 radii, TE111 becomes the lowest mode."},
  N = {3, Name "4Mesh/1Density", Label "Cells per radius", Min 1, Max 20, Step 1,
    Help "The cells are curved, so a few are enough."},
  cells = {TETRAHEDRA, Name "4Mesh/2Cells", Label "Shape of the cells",
    Choices {TETRAHEDRA = "Tetrahedra", PRISMS = "Prisms", HEXAHEDRA = "Hexahedra"},
    Help "The same problem file serves them all."}
];

// The numbers of the physical groups.
INSIDE = 1;  WALL = 11;
