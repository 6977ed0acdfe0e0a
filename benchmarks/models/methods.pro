Group { Domain = Region[1];  Wall = Region[2]; }
Jacobian { { Name Vol; Case { { Region All; Jacobian Vol; } } } }
Integration {
  { Name Gauss; Case { { Type Gauss; Case {
    { GeoElement Triangle;    NumberOfPoints 6; }
    { GeoElement Tetrahedron; NumberOfPoints 15; }
  } } } }
}
