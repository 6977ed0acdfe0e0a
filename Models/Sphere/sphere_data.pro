// What the geometry (sphere.geo) and the problem (sphere.pro) share. Lengths are in radii of the sphere.

DefineConstant[
  gap = {1.5, Name "1Geometry/1Gap", Label "Distance to the PML", Units "R", Min 0.2, Max 3, Step 0.1,
    Help "The air between the sphere and the perfectly matched layer. The radius R is the unit of length."},
  pml = {5, Name "1Geometry/2PML", Label "Thickness of the PML", Units "R", Min 0.5, Max 10, Step 0.5,
    Help "A thicker layer reflects less, and has more modes of its own."},
  N = {4, Name "4Mesh/1Density", Label "Cells per radius", Min 1, Max 12, Step 0.5,
    Help "At the surface of the sphere. The cells grow in proportion to their distance from its centre."}
];

// The numbers of the physical groups.
METAL = 1;  AIR = 2;  PML = 3;
EQUATOR = 11;
