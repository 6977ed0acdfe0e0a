// What the geometry (crystal.geo) and the problem (crystal.pro) share. Lengths are in periods.

DefineConstant[
  side = {0.25, Name "1Geometry/1Side", Label "Side of the rod", Units "a", Min 0.05, Max 0.9, Step 0.05,
    Help "The period a is the unit of length."},
  N = {10, Name "4Mesh/1Density", Label "Cells per period", Min 4, Max 100, Step 1,
    Help "Far from the corners of the rod."},
  grading = {1000, Name "4Mesh/2Grading", Label "Refinement at the corners", Min 1, Max 1e5, Step 10,
    Help "The field is singular at a corner, so the cells there are this many times smaller."}
];

// The numbers of the physical groups.
METAL = 1;  AIR = 2;
LEFT = 11;  RIGHT = 12;  BOTTOM = 13;  TOP = 14;
