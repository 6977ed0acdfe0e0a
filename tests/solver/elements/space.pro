// The space H. basis.pro, which the test writes, gives its type, its functions and its constraints.
Group { Inside = Region[1];  Sides = Region[{11:16}]; }
Jacobian { { Name J; Case { { Region Sides; Jacobian Sur; } { Region All; Jacobian Vol; } } } }
Integration {
  { Name G; Case { { Type Gauss; Case {
    { GeoElement Line; NumberOfPoints 5; }
    { GeoElement Triangle; NumberOfPoints 16; }
    { GeoElement Quadrangle; NumberOfPoints 16; }
    { GeoElement Tetrahedron; NumberOfPoints 29; }
    { GeoElement Hexahedron; NumberOfPoints 64; }
    { GeoElement Prism; NumberOfPoints 64; }
    { GeoElement Pyramid; NumberOfPoints 64; } } } } }
}
FunctionSpace { { Name H; Include "basis.pro"; } }
