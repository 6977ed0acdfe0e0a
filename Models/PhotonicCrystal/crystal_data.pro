// What the geometry (crystal.geo) and the problem (crystal.pro) share. Lengths are in periods.

DefineConstant[
  radius = {0.2, Name "1Crystal/1Radius", Label "Radius of the rods", Units "a", Min 0.05, Max 0.48, Step 0.01,
    Help "The period a is the unit of length."},
  N = {12, Name "3Mesh/1Density", Label "Cells per period", Min 4, Max 100, Step 1,
    Help "The cells are curved and of order 2. Those of the rod are half this size."}
];

a = 1;

// The numbers of the physical groups.
ROD = 1;  BACKGROUND = 2;
LEFT = 11;  RIGHT = 12;  BOTTOM = 13;  TOP = 14;
