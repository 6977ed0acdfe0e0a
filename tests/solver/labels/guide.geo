// One period of half a flat guide of width 1, the air above it, and the layer.
DefineConstant[ gap = 1, thickness = 2, N = 10 ];
period = 0.2;
y() = {0, 0.5, 0.5 + gap, 0.5 + gap + thickness};
For i In {0:3}
  Point(1 + i) = {0, y(i), 0};  Point(11 + i) = {period, y(i), 0};
  Line(1 + i) = {1 + i, 11 + i};  Transfinite Curve{1 + i} = 4;
EndFor
For i In {1:3}
  Line(10 + i) = {i, i + 1};  Line(20 + i) = {10 + i, 11 + i};
  Transfinite Curve{10 + i, 20 + i} = 1 + Ceil(N * (y(i) - y(i - 1)));
  Curve Loop(i) = {i, 20 + i, -(i + 1), -(10 + i)};  Plane Surface(i) = {i};
  Transfinite Surface{i};  Physical Surface(i) = {i};
EndFor
Physical Curve(11) = {4};  Physical Curve(12) = {11:13};  Physical Curve(13) = {21:23};
