// Both polarisations of a dielectric rod in one formulation: in each mode, one of the two unknowns is rounding.
DefineConstant[ index = 2, stretch = 5, wall = 0, declares = 1, degree = 5 ];
Group {
  Pml = Region[3];
  Cells = ElementsOf[All, Dimension 2];
  Interior = ElementsOf[All, Dimension 2, Not Pml];
  Layer = ElementsOf[Pml, Dimension 2];
}
tags() = GetRegions[Pml];
Function {
  eps[Region[1]] = index^2;
  eps[Region[2]] = 1;
  // The shift is i stretch |depth|^2 depth.
  depth[] = PmlDepth[]{tags()};
  S[] = TensorDiag[1, 1, 1] + Complex[0, stretch]
    * (SquNorm[depth[]] * TensorDiag[1, 1, 1] + 2 * SquDyadicProduct[depth[]]) * PmlDepthGradient[]{tags()};
  pml[] = Det[S[]] * Inv[S[]] * Transpose[Inv[S[]]];
  z[] = Vector[0, 0, 1];
}
Constraint { { Name Wall; Case { If (wall) { Region Region[4]; Value 0; } EndIf } } }
FunctionSpace {
  { Name E; Type Form1;
    BasisFunction { { Name s; NameOfCoef c; Function BF_Edge; Degree degree; Support Cells; Entity EdgesOf[All]; } }
    Constraint { { NameOfCoef c; EntityType Auto; NameOfConstraint Wall; } } }
  { Name U; Type Form0;
    BasisFunction { { Name s; NameOfCoef c; Function BF_Node; Degree degree; Support Region[All]; Entity NodesOf[All]; } }
    Constraint { { NameOfCoef c; EntityType Auto; NameOfConstraint Wall; } } }
}
Formulation { { Name F; Type FemEquation;
  Quantity { { Name e; Type Local; NameOfSpace E; } { Name u; Type Local; NameOfSpace U; } }
  Equation {
    Integral { [ Dof{d e} / Det[S[]], {d e} ]; In Cells; }
    Integral { [ pml[] * Dof{d u}, {d u} ]; In Cells; }
    Integral { DtDtDof[ eps[] * Dof{e}, {e} ]; In Interior; }
    Integral { DtDtDof[ eps[] * Dof{u}, {u} ]; In Interior; }
    Integral { DtDtDof[ InRegion[eps[]]{2} * pml[] * Dof{e}, {e} ]; In Layer; }
    Integral { DtDtDof[ InRegion[eps[]]{2} * Det[S[]] * Dof{u}, {u} ]; In Layer; }
  }
} }
PostProcessing { { Name P; NameOfFormulation F; Quantity {
  { Name field; Value { Term { [ {e} + {u} * z[] ]; In Cells; } } }
} } }
Resolution { { Name R;
  System { { Name A; NameOfFormulation F; Type Complex; } }
  Operation { Warning["the model's own"]; GenerateSeparate[A]; EigenSolve[A, 4, 3, 0]; }
  If (declares) Modes { Field field; NameOfPostProcessing P; } EndIf
} }
