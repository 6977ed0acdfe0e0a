Jacobian { { Name J; Colour 3; } }
