// A pulsing source heats a plate that is cooled along one side: 20 steps of Crank-Nicolson, written as most users do,
// with Generate and Solve at each step.
Include "methods.pro";

Function {
  conductivity[] = 1 + Y[];
  source[] = Exp[-20 * ((X[] - 0.6)^2 + (Y[] - 0.5)^2)] * (1 - Cos[20 * $Time]);
}

Constraint { { Name Cooled; Case { { Region Wall; Value 0; } } } }

FunctionSpace {
  { Name Hgrad; Type Form0;
    BasisFunction { { Name s; NameOfCoef c; Function BF_Node; Support Domain; Entity NodesOf[All]; } }
    Constraint { { NameOfCoef c; EntityType NodesOf; NameOfConstraint Cooled; } }
  }
}

Formulation {
  { Name Heat; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace Hgrad; } }
    Equation {
      Integral { [ conductivity[] * Dof{d u}, {d u} ]; In Domain; Jacobian Vol; Integration Gauss; }
      Integral { DtDof[ Dof{u}, {u} ];                 In Domain; Jacobian Vol; Integration Gauss; }
      Integral { [ -source[], {u} ];                   In Domain; Jacobian Vol; Integration Gauss; }
    }
  }
}

Resolution {
  { Name transient;
    System { { Name A; NameOfFormulation Heat; } }
    Operation {
      InitSolution[A];
      TimeLoopTheta[0, 0.195, 0.01, 0.5] { Generate[A]; Solve[A]; }
      PostOperation[stored];
    }
  }
}

PostProcessing {
  { Name Heat; NameOfFormulation Heat;
    Quantity { { Name heat; Value { Integral { [ {u} ]; In Domain; Jacobian Vol; Integration Gauss; } } } }
  }
}

PostOperation {
  { Name stored; NameOfPostProcessing Heat;
    Operation { Print[ heat[Domain], OnGlobal, Format Table, LastTimeStepOnly, File "heat.txt" ]; }
  }
}
