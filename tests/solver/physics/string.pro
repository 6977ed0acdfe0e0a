// Equations on the unit interval: non-linear conduction, and the first mode as it decays or swings.
Include "methods.pro";
DefineConstant[ hot = 0, theta = 1, step = 1 / 64 ];
Constraint {
  { Name Ends; Case { { Region Left; Value 0; } { Region Right; Value hot; } } }
  { Name Start; Type Init; Case { { Region Domain; Value Sin[Pi * X[]]; } } }
}
FunctionSpace {
  { Name H; Type Form0;
    BasisFunction { { Name s; NameOfCoef u; Function BF_Node; Support Domain; Entity NodesOf[All]; } }
    Constraint {
      { NameOfCoef u; EntityType NodesOf; NameOfConstraint Ends; }
      { NameOfCoef u; EntityType NodesOf; NameOfConstraint Start; }
    }
  }
}
Formulation {
  { Name Conduction; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Galerkin { [(1 + {u}) * Dof{d u}, {d u}]; In Domain; Jacobian J; Integration G; }
      Galerkin { JacNL[{d u} * Dof{u}, {d u}]; In Domain; Jacobian J; Integration G; }
    }
  }
  { Name Heat; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Galerkin { [Dof{d u}, {d u}]; In Domain; Jacobian J; Integration G; }
      Galerkin { DtDof[Dof{u}, {u}]; In Domain; Jacobian J; Integration G; }
    }
  }
  { Name Wave; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Galerkin { [Dof{d u}, {d u}]; In Domain; Jacobian J; Integration G; }
      Galerkin { DtDtDof[Dof{u}, {u}]; In Domain; Jacobian J; Integration G; }
    }
  }
}
Resolution {
  // Seven iterations reach rounding only if they converge quadratically.
  { Name Conduction;
    System { { Name A; NameOfFormulation Conduction; } }
    Operation { InitSolution[A]; IterativeLoop[7, 1e-9, 1] { GenerateJac[A]; SolveJac[A]; } SaveSolution[A]; }
  }
  { Name Heat;
    System { { Name A; NameOfFormulation Heat; } }
    Operation { InitSolution[A]; TimeLoopTheta[0, 8 * step, step, theta] { Generate[A]; Solve[A]; SaveSolution[A]; } }
  }
  { Name Wave;
    System { { Name A; NameOfFormulation Wave; } }
    Operation {
      InitSolution[A]; InitSolution[A];
      TimeLoopNewmark[0, 8 * step, step, 1 / 4, 1 / 2] { Generate[A]; Solve[A]; SaveSolution[A]; }
    }
  }
}
PostProcessing {
  { Name Conduction; NameOfFormulation Conduction;
    Quantity { { Name u; Value { Term { [{u}]; In Domain; Jacobian J; } } } }
  }
  { Name Heat; NameOfFormulation Heat;
    Quantity { { Name u; Value { Term { [{u}]; In Domain; Jacobian J; } } } }
  }
  { Name Wave; NameOfFormulation Wave;
    Quantity { { Name u; Value { Term { [{u}]; In Domain; Jacobian J; } } } }
  }
}
PostOperation Conduction UsingPost Conduction { Print[u, OnPoint {0.5, 0, 0}, Format TimeTable, File "u.txt"]; }
PostOperation Heat UsingPost Heat { Print[u, OnPoint {0.5, 0, 0}, Format TimeTable, File "u.txt"]; }
PostOperation Wave UsingPost Wave { Print[u, OnPoint {0.5, 0, 0}, Format TimeTable, File "u.txt"]; }
