// A closed cylinder.
Include "cavity_data.pro";
SetFactory("OpenCASCADE");

Disk(1) = {0, 0, 0, radius};
If (cells == TETRAHEDRA)
  Extrude{0, 0, height}{ Surface{1}; }
Else
  Extrude{0, 0, height}{ Surface{1}; Layers{Ceil(N * height / radius)}; Recombine; }
EndIf
If (cells == HEXAHEDRA)
  Recombine Surface{1};
EndIf
Mesh.MeshSizeMin = radius / N;
Mesh.MeshSizeMax = radius / N;
Mesh.ElementOrder = 2;

Physical Volume("Inside", INSIDE) = {1};
Physical Surface("Wall", WALL) = Surface{:};
