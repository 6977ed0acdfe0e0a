// The even waves exp(i n_eff k z) of a slab of a lower index than its cladding. They leak.
DefineConstant[ k = 3, core = 8, cladding = 12 ];
Group { Pml = Region[3]; Cells = ElementsOf[All, Dimension 1]; }
Function {
  eps[Region[1]] = core;
  eps[All] = cladding;
  s[] = 1 + Complex[1, 1.5] * CompXX[PmlDepthGradient[]{3}];
}
FunctionSpace { { Name U; Type Form0;
  BasisFunction { { Name s; NameOfCoef c; Function BF_Node; Degree 6; Support Cells; Entity NodesOf[All]; } } } }
Formulation { { Name F; Type FemEquation; Quantity { { Name u; Type Local; NameOfSpace U; } }
  Equation {
    Integral { [ Dof{d u} / s[], {d u} ]; In Cells; }
    Integral { Eig[ k^2 * ($Omega^2 - eps[]) * s[] * Dof{u}, {u} ]; In Cells; }
  }
} }
PostProcessing { { Name P; NameOfFormulation F; Quantity {
  { Name field; Value { Term { [ Vector[0, {u}, 0] ]; In Cells; } } }
} } }
Resolution { { Name R;
  System { { Name A; NameOfFormulation F; Type Complex; } }
  Operation { GenerateSeparate[A]; EigenSolve[A, 1, 0, 2.8]; }
  Modes { Eigenvalue "n_eff"; Region {2.2, 3, 0, 0.8}; All 1; Pml Pml; Field field; NameOfPostProcessing P; }
} }
