Include "../parts/model.pro";
FunctionSpace { { Append; Name H; Constraint { { NameOfCoef c; EntityType NodesOf; NameOfConstraint Late; } } } }
Constraint { { Name Late; } }
