// A line across three layers: mirror, spacer, mirror.
Include "multilayer_data.pro";

x() = {0, mirror, mirror + spacer, 2 * mirror + spacer};
For i In {0:3}
  Point(1 + i) = {x(i), 0, 0};
EndFor
For i In {1:3}
  Line(i) = {i, i + 1};
EndFor
Transfinite Curve{1:3} = N + 1;

Physical Curve("Mirrors", MIRRORS) = {1, 3};
Physical Curve("Spacer", SPACER) = {2};
Physical Point("Faces", FACES) = {1, 4};
