SetFactory("OpenCASCADE");
DefineConstant[ N = 6 ];
Box(1) = {0, 0, 0, 1, 1, 1};
MeshSize{:} = 1 / N;
Physical Volume(1) = {1};
Physical Surface(2) = {1:6};
