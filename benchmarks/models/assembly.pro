// The wave equation on second-order edge elements, in a medium that is a complex tensor and varies in space.
// The time of `assemble` less that of `prepare` is the time of the assembly.
Include "methods.pro";

Function {
  stretch[] = Complex[1, X[]^2];
  medium[] = TensorDiag[1 / stretch[], stretch[], stretch[]];
}

FunctionSpace {
  { Name Hcurl; Type Form1;
    BasisFunction {
      { Name s1; NameOfCoef c1; Function BF_Edge;      Support Domain; Entity EdgesOf[All]; }
      { Name s2; NameOfCoef c2; Function BF_Edge_2E;   Support Domain; Entity EdgesOf[All]; }
      { Name s3; NameOfCoef c3; Function BF_Edge_3F_a; Support Domain; Entity FacetsOf[All]; }
      { Name s4; NameOfCoef c4; Function BF_Edge_3F_b; Support Domain; Entity FacetsOf[All]; }
    }
  }
}

Formulation {
  { Name Wave; Type FemEquation;
    Quantity { { Name e; Type Local; NameOfSpace Hcurl; } }
    Equation {
      Integral { [ 1 / medium[] * Dof{d e}, {d e} ];  In Domain; Jacobian Vol; Integration Gauss; }
      Integral { DtDtDof[ medium[] * Dof{e}, {e} ];   In Domain; Jacobian Vol; Integration Gauss; }
    }
  }
}

Resolution {
  { Name prepare;
    System { { Name A; NameOfFormulation Wave; Type Complex; Frequency 1; } }
    Operation { InitSolution[A]; }
  }
  { Name assemble;
    System { { Name A; NameOfFormulation Wave; Type Complex; Frequency 1; } }
    Operation { InitSolution[A]; Generate[A]; }
  }
}
