// Half a slab, two stretches of air, and the layer. Cells measure 1 / N.
DefineConstant[ gap = 1, thickness = 2, N = 20 ];
x() = {0, 0.5, 0.5 + gap / 2, 0.5 + gap, 0.5 + gap + thickness};
For i In {0:4}
  Point(i + 1) = {x(i), 0, 0};
EndFor
For i In {1:4}
  Line(i) = {i, i + 1};  Transfinite Curve{i} = 1 + Ceil(N * (x(i) - x(i - 1)));  Physical Curve(i) = {i};
EndFor
Physical Point(11) = {5};
