// The rectangle [0, 2] x [0, 1] in two halves, with its left side, its middle and its right side.
For k In {0:2}
  Point(1 + k) = {k, 0, 0, 0.4};
  Point(4 + k) = {k, 1, 0, 0.4};
  Line(1 + k) = {1 + k, 4 + k};
  Physical Curve(11 + k) = {1 + k};
EndFor
For k In {0:1}
  Line(4 + k) = {1 + k, 2 + k};
  Line(6 + k) = {4 + k, 5 + k};
  Curve Loop(1 + k) = {4 + k, 2 + k, -(6 + k), -(1 + k)};
  Plane Surface(1 + k) = {1 + k};
  Physical Surface(1 + k) = {1 + k};
EndFor
