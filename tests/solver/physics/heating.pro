// An alternating voltage heats a bar whose ends are cold: a complex system drives a real one.
Include "methods.pro";
Group { Ends = Region[{Left, Right}]; }
Constraint {
  { Name Voltage; Case { { Region Left; Value 0; } { Region Right; Value Complex[3, 4]; } } }
  { Name Cold; Case { { Region Ends; Value 0; } } }
}
FunctionSpace {
  { Name Potential; Type Form0;
    BasisFunction { { Name s; NameOfCoef v; Function BF_Node; Support Domain; Entity NodesOf[All]; } }
    Constraint { { NameOfCoef v; EntityType NodesOf; NameOfConstraint Voltage; } }
  }
  { Name Temperature; Type Form0;
    BasisFunction {
      { Name s1; NameOfCoef t1; Function BF_Node; Support Domain; Entity NodesOf[All]; }
      { Name s2; NameOfCoef t2; Function BF_Node_2E; Support Domain; Entity EdgesOf[All]; }
    }
    Constraint {
      { NameOfCoef t1; EntityType NodesOf; NameOfConstraint Cold; }
      { NameOfCoef t2; EntityType EdgesOf; NameOfConstraint Cold; }
    }
  }
}
Formulation {
  { Name Electric; Type FemEquation;
    Quantity { { Name v; Type Local; NameOfSpace Potential; } }
    Equation { Galerkin { [Dof{d v}, {d v}]; In Domain; Jacobian J; Integration G; } }
  }
  { Name Thermal; Type FemEquation;
    Quantity { { Name t; Type Local; NameOfSpace Temperature; } { Name v; Type Local; NameOfSpace Potential; } }
    Equation {
      Galerkin { [Dof{d t}, {d t}]; In Domain; Jacobian J; Integration G; }
      Galerkin { [-<v>[SquNorm[{d v}]] / 2, {t}]; In Domain; Jacobian J; Integration G; }
    }
  }
}
Resolution {
  { Name R;
    System { { Name E; NameOfFormulation Electric; Type Complex; Frequency 50; } { Name T; NameOfFormulation Thermal; } }
    Operation { Generate[E]; Solve[E]; Generate[T]; Solve[T]; SaveSolution[E]; SaveSolution[T]; }
  }
}
PostProcessing { { Name P; NameOfFormulation Thermal; Quantity { { Name t; Value { Term { [{t}]; In Domain; Jacobian J; } } } } } }
PostOperation Out UsingPost P { Print[t, OnPoint {0.3, 0.4, 0}, Format SimpleTable, File "t.txt"]; }
