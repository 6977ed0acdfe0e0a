// What the geometry (beam.geo) and the problem (beam.pro) share. Units are SI.

DefineConstant[
  length = {0.2, Name "1Geometry/1Length", Label "Length", Units "m", Min 0.02, Max 1, Step 0.01,
    Help "Along x, from the clamped end."},
  width = {0.008, Name "1Geometry/2Width", Label "Width", Units "m", Min 0.001, Max 0.05, Step 0.001,
    Help "Along y."},
  thickness = {0.005, Name "1Geometry/3Thickness", Label "Thickness", Units "m", Min 0.001, Max 0.05, Step 0.001,
    Help "Along z."},
  N = {2, Name "4Mesh/1Density", Label "Cells across the section", Min 1, Max 8, Step 1,
    Help "There are 20 times as many along the beam."},
  fe_order = {2, Name "4Mesh/2Order", Label "Order of the elements", Choices {1, 2},
    Help "First-order cells cannot bend without shearing, and are too stiff."}
];

// The numbers of the physical groups.
BODY = 1;  CLAMP = 11;
