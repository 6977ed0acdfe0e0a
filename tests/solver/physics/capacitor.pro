// A grounded plate on the left, a plate at 10 V on the right, and between them a floating one with a charge.
Include "methods.pro";
DefineConstant[ charge = 0 ];
Group { Plates = Region[{Middle, Right}]; }
Function { eps[Near] = 1; eps[Far] = 3; }
Constraint {
  { Name Ground; Case { { Region Left; Value 0; } } }
  { Name Potential; Case { { Region Right; Value 10; } } }
  { Name Charge; Case { { Region Middle; Value charge; } } }
}
FunctionSpace {
  { Name H; Type Form0;
    BasisFunction {
      { Name sn; NameOfCoef vn; Function BF_Node; Support Domain; Entity NodesOf[All, Not Plates]; }
      { Name sp; NameOfCoef vp; Function BF_GroupOfNodes; Support Domain; Entity GroupsOfNodesOf[Plates]; }
    }
    GlobalQuantity { { Name V; Type AliasOf; NameOfCoef vp; } { Name Q; Type AssociatedWith; NameOfCoef vp; } }
    Constraint {
      { NameOfCoef vn; EntityType NodesOf; NameOfConstraint Ground; }
      { NameOfCoef V; EntityType GroupsOfNodesOf; NameOfConstraint Potential; }
      { NameOfCoef Q; EntityType GroupsOfNodesOf; NameOfConstraint Charge; }
    }
  }
}
Formulation {
  { Name F; Type FemEquation;
    Quantity {
      { Name v; Type Local; NameOfSpace H; }
      { Name V; Type Global; NameOfSpace H[V]; }
      { Name Q; Type Global; NameOfSpace H[Q]; }
    }
    Equation {
      Galerkin { [eps[] * Dof{d v}, {d v}]; In Domain; Jacobian J; Integration G; }
      GlobalTerm { [-Dof{Q}, {V}]; In Plates; }
    }
  }
}
Resolution { { Name R; System { { Name A; NameOfFormulation F; } } Operation { Generate[A]; Solve[A]; SaveSolution[A]; } } }
PostProcessing {
  { Name P; NameOfFormulation F;
    Quantity { { Name V; Value { Term { [{V}]; In Plates; } } } { Name Q; Value { Term { [{Q}]; In Plates; } } } }
  }
}
PostOperation Out UsingPost P {
  Print[V, OnRegion Middle, Format Table, File "floating.txt"];
  Print[Q, OnRegion Right, Format Table, File "charge.txt"];
}
