Include "../parts/model.pro";
Constraint { { Name Periodic; } }
FunctionSpace { { Append; Name H; Constraint { { NameOfCoef c; EntityType NodesOf; NameOfConstraint Periodc; } } } }
