// A quarter of a disk of radius 1, in air and a layer that is round or square. Cells measure 1 / N.
DefineConstant[ gap = 1, thickness = 2, square = 0, N = 4 ];
SetFactory("OpenCASCADE");
far = 1 + gap + thickness;
sizes() = {1, 1 + gap, far};
For i In {1:3}
  If (square && i > 1)
    Rectangle(10 + i) = {0, 0, 0, sizes(i - 1), sizes(i - 1)};
  Else
    Disk(10 + i) = {0, 0, 0, sizes(i - 1)};
  EndIf
  Rectangle(20 + i) = {0, 0, 0, 2 * far, 2 * far};
  BooleanIntersection(i) = { Surface{10 + i}; Delete; }{ Surface{20 + i}; Delete; };
EndFor
If (square)  // the stretch jumps at the sides of the corner
  Rectangle(4) = {1 + gap, 1 + gap, 0, thickness, thickness};
EndIf
BooleanFragments{ Surface{:}; Delete; }{}

e = 0.01;
For i In {1:3}
  within~{i}() = Surface In BoundingBox{-e, -e, -e, sizes(i - 1) + e, sizes(i - 1) + e, e};
EndFor
within_3() -= within_2();
within_2() -= within_1();
end() = Abs(CombinedBoundary{ Surface{:}; });
end() -= Curve In BoundingBox{-e, -e, -e, e, far + e, e};
end() -= Curve In BoundingBox{-e, -e, -e, far + e, e, e};
Physical Surface(1) = within_1();  Physical Surface(2) = within_2();  Physical Surface(3) = within_3();
Physical Curve(11) = end();
MeshSize{:} = 1 / N;
MeshSize{ Point In BoundingBox{-e, -e, -e, 1 + e, 1 + e, e} } = 0.5 / N;
Mesh.ElementOrder = 2;
