Constraint { { Name Bloch; Case { { Type LinkCplx; Region #1; Function XYZ[]; } } } }
