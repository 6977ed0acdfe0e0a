// The unit cell of a square array of bricks, between two layers of air and two PMLs. The pattern is meshed in the
// plane and extruded into prisms, so opposite sides have the same mesh, as linked faces must.
Include "metasurface_data.pro";
SetFactory("OpenCASCADE");

near = height / 2 + gap;
far = near + pml;
e = 1e-4;

Rectangle(1) = {-length / 2, -width / 2, -far, length, width};
Rectangle(2) = {-0.5, -0.5, -far, 1, 1};
BooleanFragments{ Surface{1, 2}; Delete; }{}

MeshSize{:} = 1 / N;
MeshSize{ Point In BoundingBox{-length / 2 - e, -width / 2 - e, -far - e, length / 2 + e, width / 2 + e, 0} } = 1 / (3 * N);
outline() = Abs(CombinedBoundary{ Surface{:}; });
For i In {0:#outline() - 1}
  box() = BoundingBox Curve{outline(i)};
  Transfinite Curve{outline(i)} = 1 + Ceil(N * (box(3) - box(0) + box(4) - box(1)) - e);
EndFor

// The five layers, with the number of cells across each.
depths() = {pml, gap, height, gap, pml};
counts() = {2 * N * pml, 2 * N * gap, 3 * N * height, 2 * N * gap, 2 * N * pml};
z = -far;
For i In {0:4}
  Extrude{0, 0, depths(i)}{ Surface{ Surface In BoundingBox{-1, -1, z - e, 1, 1, z + e} }; Layers{Ceil(counts(i))}; Recombine; }
  z += depths(i);
EndFor

// The pieces are told apart by the boxes that hold them.
metal() = Volume In BoundingBox{-length / 2 - e, -width / 2 - e, -height / 2 - e, length / 2 + e, width / 2 + e, height / 2 + e};
air() = Volume In BoundingBox{-1, -1, -near - e, 1, 1, near + e};
layers() = Volume{:};
layers() -= air();
air() -= metal();
left() = Surface In BoundingBox{-0.5 - e, -1, -far - e, -0.5 + e, 1, far + e};
right() = Surface In BoundingBox{0.5 - e, -1, -far - e, 0.5 + e, 1, far + e};
front() = Surface In BoundingBox{-1, -0.5 - e, -far - e, 1, -0.5 + e, far + e};
back() = Surface In BoundingBox{-1, 0.5 - e, -far - e, 1, 0.5 + e, far + e};
skin() = Abs(Boundary{ Volume{metal()}; });
skin() -= {left(), right(), front(), back()};

Physical Volume("Metal", METAL) = metal();
Physical Volume("Air", AIR) = air();
Physical Volume("PML", PML) = layers();
Physical Surface("Left", LEFT) = left();
Physical Surface("Right", RIGHT) = right();
Physical Surface("Front", FRONT) = front();
Physical Surface("Back", BACK) = back();
Physical Surface("Skin", SKIN) = skin();
