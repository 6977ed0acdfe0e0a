// Half a core, a wide cladding and the layer, along x.
x() = {0, 1, 4, 6};
For k In {0:3}
  Point(k + 1) = {x(k), 0, 0, 0.1};
EndFor
For k In {1:3}
  Line(k) = {k, k + 1};
  Physical Curve(k) = k;
EndFor
