// The unit disk or ball, in curved cells.
DefineConstant[ dim = 2, order = 2 ];
SetFactory("OpenCASCADE");
If (dim == 2)
  Disk(1) = {0, 0, 0, 1};
  Physical Surface(1) = {1};
  Physical Curve(11) = {1};
Else
  Sphere(1) = {0, 0, 0, 1};
  Physical Volume(1) = {1};
  Physical Surface(11) = {1};
EndIf
Mesh.MeshSizeMin = 0.5;
Mesh.MeshSizeMax = 0.5;
Mesh.ElementOrder = order;
