// One cell of a square lattice, with a round rod at its centre.

Include "crystal_data.pro";

If (radius <= 0 || radius >= a / 2)
  Error("The radius must be between 0 and half the period");
  Abort;
EndIf

h = a / N;
Point(1) = {-a/2, -a/2, 0, h};  Point(2) = {a/2, -a/2, 0, h};
Point(3) = {a/2, a/2, 0, h};    Point(4) = {-a/2, a/2, 0, h};
Line(1) = {1, 2};  Line(2) = {2, 3};  Line(3) = {3, 4};  Line(4) = {4, 1};
Transfinite Curve{1:4} = N + 1;  // opposite sides must have the same mesh

Point(10) = {0, 0, 0};
For k In {0:3}
  Point(11 + k) = {radius * Cos(k * Pi / 2), radius * Sin(k * Pi / 2), 0, h / 2};
EndFor
For k In {0:3}
  Circle(11 + k) = {11 + k, 10, 11 + (k + 1) % 4};
EndFor

Curve Loop(1) = {11:14};  Plane Surface(1) = {1};
Curve Loop(2) = {1:4};    Plane Surface(2) = {2, 1};

Physical Surface("Rod", ROD) = {1};
Physical Surface("Background", BACKGROUND) = {2};
Physical Curve("Bottom", BOTTOM) = {1};  Physical Curve("Right", RIGHT) = {2};
Physical Curve("Top", TOP) = {3};        Physical Curve("Left", LEFT) = {4};

Mesh.ElementOrder = 2;
