Jacobian { { Case { } } }
