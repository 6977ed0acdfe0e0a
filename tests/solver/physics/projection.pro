// The boundary values of a harmonic quadratic come from a pre-resolution, which projects them onto the space.
Include "methods.pro";
Constraint { { Name Given; Case { { Region Sides; Type AssignFromResolution; NameOfResolution Project; } } } }
FunctionSpace {
  { Name H; Type Form0;
    BasisFunction {
      { Name s1; NameOfCoef u1; Function BF_Node; Support Region[{Domain, Sides}]; Entity NodesOf[All]; }
      { Name s2; NameOfCoef u2; Function BF_Node_2E; Support Region[{Domain, Sides}]; Entity EdgesOf[All]; }
    }
    Constraint {
      { NameOfCoef u1; EntityType NodesOf; NameOfConstraint Given; }
      { NameOfCoef u2; EntityType EdgesOf; NameOfConstraint Given; }
    }
  }
}
Formulation {
  { Name Laplace; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation { Galerkin { [Dof{d u}, {d u}]; In Domain; Jacobian J; Integration G; } }
  }
  { Name Boundary; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Galerkin { [Dof{u}, {u}]; In Sides; Jacobian J; Integration G; }
      Galerkin { [Y[]^2 - X[]^2, {u}]; In Sides; Jacobian J; Integration G; }
    }
  }
}
Resolution {
  { Name R; System { { Name A; NameOfFormulation Laplace; } } Operation { Generate[A]; Solve[A]; SaveSolution[A]; } }
  { Name Project;
    System { { Name B; NameOfFormulation Boundary; DestinationSystem A; } }
    Operation { Generate[B]; Solve[B]; TransferSolution[B]; }
  }
}
PostProcessing { { Name P; NameOfFormulation Laplace; Quantity { { Name u; Value { Term { [{u}]; In Domain; Jacobian J; } } } } } }
PostOperation Out UsingPost P { Print[u, OnPoint {0.3, 0.4, 0}, Format SimpleTable, File "u.txt"]; }
