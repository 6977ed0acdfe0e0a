// A disc of radius `a` in a round layer from `entrance` to `entrance` + 1.
DefineConstant[ a = 1, entrance = 2, size = 0.5, order = 4 ];
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, a};
Disk(2) = {0, 0, 0, entrance};
Disk(3) = {0, 0, 0, entrance + 1};
BooleanFragments{ Surface{1:3}; Delete; }{}
Physical Surface(1) = 1;
Physical Surface(2) = 2;
Physical Surface(3) = 3;
Physical Curve(4) = CombinedBoundary{ Surface{:}; };
Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;
Mesh.ElementOrder = order;
