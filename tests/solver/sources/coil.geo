// A coil with the radii 1 and 2 and the height 1, and a piece of its axis.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, -0.5, 0, 0, 1, 2};
Cylinder(2) = {0, 0, -0.5, 0, 0, 1, 1};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Point(101) = {0, 0, 0};
Point(102) = {0, 0, 3};
Line(101) = {101, 102};
Physical Volume(1) = {3};
Physical Curve(2) = {101};
Mesh.MeshSizeMax = 0.35;
Mesh.ElementOrder = 2;
