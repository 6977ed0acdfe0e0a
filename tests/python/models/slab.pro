// A slab of index n in air, with c = 1. Its modes have n omega width = m pi - i ln((n + 1) / (n - 1)).
// With `periodic` it is one period of a uniform medium, and n omega width = |k + 2 pi m|.
DefineConstant[ n = 2, periodic = 0, k = 0.5, width = 1, label = "plain", frequencies() = {{1, 1.5, 2}} ];
If (n < 0)  Error("n must be positive");  EndIf
Printf(label);
Group { Slab = Region[1];  Left = Region[2];  Right = Region[3];  Faces = Region[{2, 3}]; }
Function { i[] = Complex[0, 1]; }
Constraint { { Name Bloch; Case { If (periodic)
  { Region Right; Type LinkCplx; RegionRef Left; Coefficient Exp[i[] * k]; Function Vector[X[] - width, 0, 0]; }
EndIf } } }
FunctionSpace { { Name H; Type Form0;
  BasisFunction { { Name s; NameOfCoef c; Function BF_Node; Degree 4; Support Region[{Slab, Faces}]; Entity NodesOf[All]; } }
  Constraint { { NameOfCoef c; EntityType NodesOf; NameOfConstraint Bloch; } }
} }
Formulation {
  { Name Free; Type FemEquation; Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Integral { [ Dof{d u}, {d u} ]; In Slab; }
      Integral { DtDtDof[ n^2 * Dof{u}, {u} ]; In Slab; }
      If (!periodic)  Integral { Eig[ Dof{u}, {u} ]; Factor -i[] * $Omega; In Faces; }  EndIf
    }
  }
  { Name Lit; Type FemEquation; Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Integral { [ Dof{d u}, {d u} ]; In Slab; }
      Integral { DtDtDof[ n^2 * Dof{u}, {u} ]; In Slab; }
      Integral { [ -i[] * $Omega * Dof{u}, {u} ]; In Faces; }
      Integral { [ 2 * i[] * $Omega, {u} ]; In Left; }
    }
  }
}
Resolution {
  { Name modes; System { { Name A; NameOfFormulation Free; Type Complex; } }
    Operation { GenerateSeparate[A];  EigenSolve[A, 1, 0, 3];  SaveSolutions[A]; }
  }
  { Name spectrum; System { { Name B; NameOfFormulation Lit; Type Complex; Frequency 1; } }
    Operation { FrequencySweep[B, frequencies() / (2 * Pi)] { PostOperation[transmission]; } }
  }
  { Name reread; System { { Name B; NameOfFormulation Lit; Type Complex; Frequency 1 / (2 * Pi); } }
    Operation { Generate[B];  Solve[B];  SaveSolution[B];  ReadSolution[B]; }
  }
}
PostProcessing {
  { Name Fields; NameOfFormulation Free; Quantity {
    { Name slope; Value { Term { [ {d u} ]; In Slab; } } }
    { Name energy; Value { Integral { [ SquNorm[{u}] ]; In Slab; } } }
  } }
  { Name Response; NameOfFormulation Lit; Quantity { { Name t; Value { Term { [ {u} ]; In Slab; } } } } }
}
PostOperation {
  { Name energies; NameOfPostProcessing Fields; Operation {
    Print[ energy, OnGlobal, RealColumn "energy" ];
    Print[ slope, OnElementsOf Slab, File "slope.pos" ];
  } }
  { Name transmission; NameOfPostProcessing Response; Operation {
    Print[ t, OnPoint {width, 0, 0}, LastTimeStepOnly, Column "t" ];
  } }
}
