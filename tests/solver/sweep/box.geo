DefineConstant[ width = 1, cells = 6, stiffness = 1 ];
Point(1) = {0, 0, 0};  Point(2) = {width, 0, 0};  Point(3) = {width, 1, 0};  Point(4) = {0, 1, 0};
Line(1) = {1, 2};  Line(2) = {2, 3};  Line(3) = {3, 4};  Line(4) = {4, 1};
Curve Loop(1) = {1:4};  Plane Surface(1) = {1};
Transfinite Curve{1:4} = cells + 1;  Transfinite Surface{1};  Recombine Surface{1};
Physical Surface(1) = {1};  Physical Curve(2) = {1:4};
Mesh.ElementOrder = 2;
