// What the cases build on: a group, methods, a space and a formulation.
Group { Domain = Region[{1, 2}]; Wall = Region[10]; }
Function { eps[] = 2; }
Jacobian { { Name J; Case { { Region All; Jacobian Vol; } } } }
Integration { { Name I; Case { { Type Gauss; Case { { GeoElement Triangle; NumberOfPoints 3; } } } } } }
Constraint { { Name Fixed; Case { { Region Wall; Value 0; } } } }
FunctionSpace {
  { Name H; Type Form0;
    BasisFunction { { Name s; NameOfCoef c; Function BF_Node; Support Domain; Entity NodesOf[All]; } }
    Constraint { { NameOfCoef c; EntityType NodesOf; NameOfConstraint Fixed; } }
  }
}
Formulation {
  { Name F; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation { Galerkin { [ Dof{d u}, {d u} ]; In Domain; Jacobian J; Integration I; } }
  }
}
