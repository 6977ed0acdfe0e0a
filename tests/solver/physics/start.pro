// du/dt = -3 u, from the field 1 + 2 x + 5 y, which a pre-resolution projects onto the space.
Include "methods.pro";
Constraint { { Name Start; Case { { Region Domain; Type InitFromResolution; NameOfResolution Project; } } } }
FunctionSpace {
  { Name H; Type Form0;
    BasisFunction { { Name s; NameOfCoef un; Function BF_Node; Support Domain; Entity NodesOf[All]; } }
    Constraint { { NameOfCoef un; EntityType NodesOf; NameOfConstraint Start; } }
  }
}
Formulation {
  { Name Decay; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Galerkin { DtDof[Dof{u}, {u}]; In Domain; Jacobian J; Integration G; }
      Galerkin { [3 * Dof{u}, {u}]; In Domain; Jacobian J; Integration G; }
    }
  }
  { Name Projection; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Galerkin { [Dof{u}, {u}]; In Domain; Jacobian J; Integration G; }
      Galerkin { [-1 - 2 * X[] - 5 * Y[], {u}]; In Domain; Jacobian J; Integration G; }
    }
  }
}
Resolution {
  { Name R; System { { Name A; NameOfFormulation Decay; } }
    Operation { InitSolution[A]; TimeLoopTheta[0, 1, 0.5, 1] { Generate[A]; Solve[A]; } }
  }
  { Name Project;
    System { { Name B; NameOfFormulation Projection; DestinationSystem A; } }
    Operation { Generate[B]; Solve[B]; TransferSolution[B]; }
  }
}
PostProcessing { { Name P; NameOfFormulation Decay; Quantity { { Name u; Value { Term { [{u}]; In Domain; Jacobian J; } } } } } }
PostOperation Out UsingPost P { Print[u, OnPoint {0.3, 0.4, 0}, Format TimeTable, File "u.txt"]; }
