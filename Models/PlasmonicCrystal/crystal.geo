// The unit cell of a square lattice of square rods.
Include "crystal_data.pro";

x() = {-1, 1, 1, -1};
y() = {-1, -1, 1, 1};
For i In {0:3}
  Point(1 + i) = {x(i) / 2, y(i) / 2, 0};
  Point(5 + i) = {x(i) * side / 2, y(i) * side / 2, 0};
EndFor
For i In {0:3}
  Line(1 + i) = {1 + i, 1 + (i + 1) % 4};
  Line(5 + i) = {5 + i, 5 + (i + 1) % 4};
EndFor
Curve Loop(1) = {1:4};
Curve Loop(2) = {5:8};
Plane Surface(1) = {2};
Plane Surface(2) = {1, 2};

// Linked sides need the same nodes.
Transfinite Curve{1:4} = N + 1;

// Near a corner, the cells shrink in proportion to their distance from it.
Field[1] = Distance;
Field[1].PointsList = {5:8};
Field[2] = MathEval;
Field[2].F = Sprintf("Min(1, %g + 4 * F1) / %g", 1 / grading, N);
Background Field = 2;
Mesh.MeshSizeExtendFromBoundary = 0;

Physical Surface("Metal", METAL) = {1};
Physical Surface("Air", AIR) = {2};
Physical Curve("Left", LEFT) = {4};
Physical Curve("Right", RIGHT) = {2};
Physical Curve("Bottom", BOTTOM) = {1};
Physical Curve("Top", TOP) = {3};
