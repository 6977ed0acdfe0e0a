// A string with fixed ends, whose modes are at n pi speed / length.
Include "string_data.pro";
DefineConstant[
  speed = {1, Name "Input/Speed", Choices {1 = "slow", 3 = "fast"}},
  fundamental = {Pi * speed / length, Name "Output/Expected", ReadOnly 1}
];
caption = DefineString["shape", Name "Input/Caption", Choices {"shape", "form"}];
SetNumber["Output/Twice", 2 * GetNumber["Input/Speed", 1]];

Group { String = Region[1]; Ends = Region[2]; }
Jacobian { { Name J; Case { { Region All; Jacobian Vol; } } } }
Integration { { Name I; Case { { Type Gauss; Case { { GeoElement Line; NumberOfPoints 3; } } } } } }
Constraint { { Name Fixed; Case { { Region Ends; Value 0; } } } }
FunctionSpace {
  { Name H; Type Form0;
    BasisFunction {
      { Name s;  NameOfCoef c;  Function BF_Node;    Support String; Entity NodesOf[All]; }
      { Name s2; NameOfCoef c2; Function BF_Node_2E; Support String; Entity EdgesOf[All]; }
    }
    Constraint { { NameOfCoef c; EntityType NodesOf; NameOfConstraint Fixed; } }
  }
}
Formulation {
  { Name Waves; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Galerkin { [ speed^2 * Dof{d u}, {d u} ]; In String; Jacobian J; Integration I; }
      Galerkin { DtDtDof[ Dof{u}, {u} ];        In String; Jacobian J; Integration I; }
    }
  }
  { Name Sag; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Galerkin { [ Dof{d u}, {d u} ]; In String; Jacobian J; Integration I; }
      Galerkin { [ -12, {u} ];        In String; Jacobian J; Integration I; }
    }
  }
}
Resolution {
  { Name modes; System { { Name M; NameOfFormulation Waves; Type Complex; } }
    Operation { GenerateSeparate[M]; EigenSolve[M, 2, 0, 0]; } }
  { Name sag; System { { Name M; NameOfFormulation Sag; } } Operation { Generate[M]; Solve[M]; } }
  { Name hidden; Hidden 1; System { { Name M; NameOfFormulation Sag; } } Operation { Generate[M]; } }
}
PostProcessing {
  { Name waves; NameOfFormulation Waves; Quantity { { Name u; Value { Term { [ {u} ]; In String; Jacobian J; } } } } }
  { Name sag; NameOfFormulation Sag;
    Quantity { { Name area; Value { Integral { [ {u} ]; In String; Jacobian J; Integration I; } } } } }
}
PostOperation shapes UsingPost waves {
  Print[ u, OnElementsOf String, File "u.pos", Name caption ];
  Print[ u, OnElementsOf String, File "private.pos", Name "private", SendToServer "No" ];
}
// The sag is 6 x (length - x), so the area under it is length^3.
PostOperation area UsingPost sag {
  Print[ area[String], OnGlobal, Format Table, SendToServer "Output/Area", Units "m2" ];
}
