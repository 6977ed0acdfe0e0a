// A unit square or cube, with N cells along each edge.
SetFactory("OpenCASCADE");
DefineConstant[ dimension = 2, N = 20 ];

If (dimension == 2)
  Rectangle(1) = {0, 0, 0, 1, 1};
  Physical Surface(1) = {1};
  Physical Curve(2) = {4};
Else
  Box(1) = {0, 0, 0, 1, 1, 1};
  Physical Volume(1) = {1};
  Physical Surface(2) = {1};
EndIf
MeshSize{:} = 1 / N;
