// One cell to a curve, so that every version of Gmsh makes the same mesh.
DefineConstant[ length = 1 ];
Point(1) = {0, 0, 0};  Point(2) = {length / 2, 0, 0};  Point(3) = {length, 0, 0};
Line(1) = {1, 2};  Line(2) = {2, 3};  Transfinite Curve{1, 2} = 2;
Physical Curve(1) = {1, 2};  Physical Point(11) = {1, 3};
