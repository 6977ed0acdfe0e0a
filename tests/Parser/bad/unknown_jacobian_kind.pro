Jacobian { { Name J; Case { { Region All; Jacobian VolAxy; } } } }
