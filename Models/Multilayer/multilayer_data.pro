// What the geometry (multilayer.geo) and the problem (multilayer.pro) share. Lengths are in nanometres.

DefineConstant[
  mirror = {30, Name "1Geometry/1Mirror", Label "Thickness of each mirror", Units "nm", Min 5, Max 100, Step 5,
    Help "A thicker mirror leaks less light."},
  spacer = {150, Name "1Geometry/2Spacer", Label "Thickness of the spacer", Units "nm", Min 50, Max 1000, Step 10,
    Help "It tunes the cavity through the resonances of the dye."},
  N = {12, Name "4Mesh/1Density", Label "Cells per layer", Min 2, Max 200, Step 1,
    Help "The elements are cubic."}
];

// The numbers of the physical groups.
MIRRORS = 1;  SPACER = 2;  FACES = 11;
