// What the geometry (metasurface.geo) and the problem (metasurface.pro) share. Lengths are in periods.

DefineConstant[
  length = {0.5, Name "1Geometry/1Length", Label "Length of the brick", Units "a", Min 0.1, Max 1, Step 0.05,
    Help "Along x. The period a is the unit of length. At 1, the bricks touch and form wires."},
  width = {0.2, Name "1Geometry/2Width", Label "Width of the brick", Units "a", Min 0.1, Max 1, Step 0.05,
    Help "Along y. With a length and a width of 1, the metal is a uniform film."},
  height = {0.2, Name "1Geometry/3Height", Label "Height of the brick", Units "a", Min 0.1, Max 1, Step 0.05,
    Help "Along z."},
  gap = {0.4, Name "1Geometry/4Gap", Label "Distance to the PML", Units "a", Min 0.1, Max 3, Step 0.1,
    Help "The air between the metal and each perfectly matched layer."},
  pml = {1, Name "1Geometry/5PML", Label "Thickness of the PML", Units "a", Min 0.2, Max 5, Step 0.1,
    Help "A thicker layer reflects less, and has more modes of its own."},
  N = {3, Name "4Mesh/1Density", Label "Cells per period", Min 2, Max 16, Step 1,
    Help "Cells measure a / N in the air, and a / 3N at the corners of the brick."}
];

// The numbers of the physical groups.
METAL = 1;  AIR = 2;  PML = 3;
LEFT = 11;  RIGHT = 12;  FRONT = 13;  BACK = 14;  SKIN = 15;
