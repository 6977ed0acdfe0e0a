Integration { { Name I; Case { { Type Gauss; Case { { GeoElement Triangel; NumberOfPoints 3; } } } } } }
