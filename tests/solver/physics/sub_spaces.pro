// -u'' = 2 in the linear functions, and -u'' = 6 in the quadratic ones, whose slopes are orthogonal to theirs.
Include "methods.pro";
Constraint { { Name Ends; Case { { Region Sides; Value 0; } } } }
FunctionSpace {
  { Name H; Type Form0;
    BasisFunction {
      { Name s1; NameOfCoef u1; Function BF_Node; Support Domain; Entity NodesOf[All]; }
      { Name s2; NameOfCoef u2; Function BF_Node_2E; Support Domain; Entity EdgesOf[All]; }
    }
    SubSpace { { Name Linear; NameOfBasisFunction s1; } { Name Bubbles; NameOfCoef u2; } { Name Both; NameOfBasisFunction {s1, s2}; } }
    Constraint { { NameOfCoef u1; EntityType NodesOf; NameOfConstraint Ends; } }
  }
}
Formulation {
  { Name F; Type FemEquation;
    Quantity {
      { Name u; Type Local; NameOfSpace H; }
      { Name linear; Type Local; NameOfSpace H[Linear]; }
      { Name bubbles; Type Local; NameOfSpace H[Bubbles]; }
      { Name both; Type Local; NameOfSpace H[Both]; }
    }
    Equation {
      Galerkin { [Dof{d u}, {d linear}]; In Domain; Jacobian J; Integration G; }
      Galerkin { [-2, {linear}]; In Domain; Jacobian J; Integration G; }
      Galerkin { [Dof{d bubbles}, {d both}]; In Domain; Jacobian J; Integration G; }
      Galerkin { [-6, {bubbles}]; In Domain; Jacobian J; Integration G; }
    }
  }
}
Resolution { { Name R; System { { Name A; NameOfFormulation F; } } Operation { Generate[A]; Solve[A]; } } }
PostProcessing {
  { Name P; NameOfFormulation F;
    Quantity { { Name parts; Value { Term { [Vector[{linear}, {bubbles}, {both}]]; In Domain; Jacobian J; } } } } }
}
PostOperation Out UsingPost P { Print[parts, OnPoint {0.3, 0, 0}, Format SimpleTable, File "parts.txt"]; }
