Include "../parts/model.pro";
FunctionSpace { { Append; Name H; Constraint { { NameOfCoef cc; NameOfConstraint Fixed; } } } }
