// The Jacobians and the quadrature that the models share.

Jacobian {
  { Name Vol; Case { { Region All; Jacobian Vol; } } }  // cells that fill the space
  { Name Sur; Case { { Region All; Jacobian Sur; } } }  // their boundaries
}

// Exact for the product of two quadratic functions on a straight cell. A case serves the curved cells of its shape too.
Integration {
  { Name Gauss; Case { { Type Gauss; Case {
    { GeoElement Point;       NumberOfPoints 1; }
    { GeoElement Line;        NumberOfPoints 4; }
    { GeoElement Triangle;    NumberOfPoints 12; }
    { GeoElement Quadrangle;  NumberOfPoints 9; }
    { GeoElement Tetrahedron; NumberOfPoints 15; }
    { GeoElement Hexahedron;  NumberOfPoints 27; }
    { GeoElement Prism;       NumberOfPoints 21; }
    { GeoElement Pyramid;     NumberOfPoints 27; }
  } } } }
}
