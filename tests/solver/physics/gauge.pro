// A uniform field along z passes through two materials side by side. No flux leaves through the left side.
Include "methods.pro";
Function { nu[Near] = 1; nu[Far] = 1 / 5; }
Constraint {
  { Name Wall; Case { { Region Left; Value 0; } } }
  { Name Tree; Case { { Region Domain; SubRegion Left; Value 0; } } }
}
FunctionSpace {
  { Name H; Type Form1;
    BasisFunction { { Name s; NameOfCoef a; Function BF_Edge; Support Domain; Entity EdgesOf[All]; } }
    Constraint {
      { NameOfCoef a; EntityType EdgesOf; NameOfConstraint Wall; }
      { NameOfCoef a; EntityType EdgesOfTreeIn; EntitySubType StartingOn; NameOfConstraint Tree; }
    }
  }
}
Formulation {
  { Name F; Type FemEquation;
    Quantity { { Name a; Type Local; NameOfSpace H; } }
    Equation {
      Galerkin { [nu[] * Dof{d a}, {d a}]; In Domain; Jacobian J; Integration G; }
      Galerkin { [-Vector[0, 0, 2], {d a}]; In Domain; Jacobian J; Integration G; }
    }
  }
}
Resolution { { Name R; System { { Name A; NameOfFormulation F; } } Operation { Generate[A]; Solve[A]; SaveSolution[A]; } } }
PostProcessing { { Name P; NameOfFormulation F; Quantity { { Name b; Value { Term { [{d a}]; In Domain; Jacobian J; } } } } } }
PostOperation Out UsingPost P {
  Print[b, OnLine {{0.2, 0.3, 0.4}{0.9, 0.8, 0.1}} {1}, Format SimpleTable, File "b.txt"];
}
