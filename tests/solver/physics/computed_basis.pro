// One pre-resolution for each end finds the potential that is 1 there and 0 at the other. They are the whole basis.
Include "methods.pro";
Group { Ends = Region[{Left, Right}]; }
For k In {1 : 2}
  Constraint { { Name Unit~{k}; Case { { Region Left; Value k == 1; } { Region Right; Value k == 2; } } } }
  FunctionSpace {
    { Name Nodal~{k}; Type Form0;
      BasisFunction { { Name s; NameOfCoef w; Function BF_Node; Support Domain; Entity NodesOf[All]; } }
      Constraint { { NameOfCoef w; EntityType NodesOf; NameOfConstraint Unit~{k}; } }
    }
  }
  Formulation {
    { Name Shape~{k}; Type FemEquation;
      Quantity { { Name w; Type Local; NameOfSpace Nodal~{k}; } }
      Equation { Galerkin { [Dof{d w}, {d w}]; In Domain; Jacobian J; Integration G; } }
    }
  }
  Resolution {
    { Name Find~{k};
      System { { Name B; NameOfFormulation Shape~{k}; } }
      Operation { Generate[B]; Solve[B]; SaveSolution[B]; }
    }
  }
EndFor
Constraint { { Name Held; Case { { Region Left; Value 2; } } } }
FunctionSpace {
  { Name H; Type Form0;
    BasisFunction {
      { Name s; NameOfCoef c; Support Domain; Entity Global[Ends];
        Function BF_Global { Quantity w; Formulation Shape {2}; Group Ends; Resolution Find {2}; }; }
    }
    Constraint { { NameOfCoef c; EntityType Global; NameOfConstraint Held; } }
  }
}
Formulation {
  { Name F; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Galerkin { [Dof{d u}, {d u}]; In Domain; Jacobian J; Integration G; }
      Galerkin { [-6, {u}]; In Domain; Jacobian J; Integration G; }
    }
  }
}
Resolution { { Name R; System { { Name A; NameOfFormulation F; } } Operation { Generate[A]; Solve[A]; SaveSolution[A]; } } }
PostProcessing { { Name P; NameOfFormulation F; Quantity { { Name u; Value { Term { [{u}]; In Domain; Jacobian J; } } } } } }
PostOperation Out UsingPost P { Print[u, OnPoint {0.3, 0.4, 0}, Format SimpleTable, File "u.txt"]; }
