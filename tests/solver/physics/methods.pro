// The regions of the meshes that simplices.py writes, and the methods that all the models share.
Group {
  Near = Region[1]; Far = Region[2]; Domain = Region[{Near, Far}];  // on either side of x = 1/2
  Left = Region[10]; Right = Region[11]; Bottom = Region[12]; Top = Region[13]; Middle = Region[16];
  Sides = Region[{Left, Right, Bottom, Top}];
}
Jacobian { { Name J; Case { { Region Region[{Sides, Middle}]; Jacobian Sur; } { Region All; Jacobian Vol; } } } }
Integration {
  { Name G; Case { { Type Gauss; Case {
    { GeoElement Line; NumberOfPoints 3; }
    { GeoElement Triangle; NumberOfPoints 6; }
    { GeoElement Tetrahedron; NumberOfPoints 4; } } } } }
}
