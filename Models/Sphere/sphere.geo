// One octant of a sphere, inside a shell of air and a spherical PML.
Include "sphere_data.pro";
SetFactory("OpenCASCADE");

radii() = {1, 1 + gap, 1 + gap + pml};
For i In {1:3}
  Sphere(i) = {0, 0, 0, radii(i - 1), 0, Pi / 2, Pi / 2};
EndFor
BooleanFragments{ Volume{1:3}; Delete; }{}

// The pieces are told apart by the boxes that hold them.
margin = 0.05;
For i In {1:3}
  far = radii(i - 1) + margin;
  within~{i}() = Volume In BoundingBox{-margin, -margin, -margin, far, far, far};
EndFor
within_3() -= within_2();
within_2() -= within_1();
Physical Volume("Metal", METAL) = within_1();
Physical Volume("Air", AIR) = within_2();
Physical Volume("PML", PML) = within_3();
Physical Surface("Equator", EQUATOR) = Surface In BoundingBox{-margin, -margin, -margin, far, far, margin};

Field[1] = MathEval;
Field[1].F = Sprintf("Max(1, Sqrt(x^2 + y^2 + z^2)) / %g", N);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;

// Flat faces would make a polyhedron of the sphere, and spoil the convergence of second-order elements.
Mesh.ElementOrder = 2;
