// Bloch modes of a square lattice of Drude rods, with the magnetic field along the rods.
//
//   solver crystal.pro -solve modes -pos fields
//
// Frequencies are in units of 2 pi c / a. The defaults are the benchmark of Lalanne et al., "Quasinormal mode solvers
// for resonators with dispersive materials" (2019), whose lowest mode is at omega = 0.2310737 - 0.0001440 i.

Include "crystal_data.pro";
Include "../Materials.pro";
Include "../Methods.pro";

DefineConstant[
  plasma = {1, Name "2Material/1Plasma", Label "Plasma frequency", Units "2πc/a", Min 0.1, Max 3, Step 0.1,
    Help "The permittivity of the metal is negative below it."},
  damping = {0.01, Name "2Material/2Damping", Label "Damping rate", Units "2πc/a", Min 0, Max 0.2, Step 0.005,
    Help "The only loss of a crystal, which cannot radiate."},
  kx = {0.5, Name "3Bloch/1kx", Label "Wavenumber along x", Units "π/a", Min 0, Max 1, Step 0.05,
    Help "1 is the edge of the Brillouin zone."},
  ky = {0, Name "3Bloch/2ky", Label "Wavenumber along y", Units "π/a", Min 0, Max 1, Step 0.05,
    Help "1 is the edge of the Brillouin zone."},
  fe_order = {3, Name "4Mesh/3Order", Label "Order of the elements", Choices {1, 2, 3},
    Help "A high order pays only if the corners are refined as well."},
  neig = {1, Name "5Search/1Count", Label "Number of modes", Min 1, Max 50, Step 1,
    Help "Those nearest the target."},
  target_omega = {0.23, Name "5Search/2Target frequency", Label "Target: Re(omega)", Units "2πc/a",
    Min 0, Max 2, Step 0.01, Help "Plasmons crowd between 0.5 and 0.87 times the plasma frequency."}
];
c = 1 / (2 * Pi);

Group {
  Metal = Region[METAL];  Air = Region[AIR];
  Domain = Region[{Metal, Air}];
  Left = Region[LEFT];  Right = Region[RIGHT];  Bottom = Region[BOTTOM];  Top = Region[TOP];
}

Function {
  eps_metal[] = 1 + Drude[$1, plasma, damping];
  phase[] = Complex[Cos[Pi * $1], Sin[Pi * $1]];
}

// Each side repeats the opposite one, times a phase. Function maps a point of Region onto RegionRef.
Constraint {
  { Name Bloch; Case {
    { Region Right; Type LinkCplx; RegionRef Left;   Coefficient phase[kx]; Function Vector[X[] - 1, Y[], 0]; }
    { Region Top;   Type LinkCplx; RegionRef Bottom; Coefficient phase[ky]; Function Vector[X[], Y[] - 1, 0]; }
  } }
}

// The basis is hierarchical: each order adds functions to those of the order below.
FunctionSpace {
  { Name Hgrad; Type Form0;
    BasisFunction {
      { Name s1; NameOfCoef h_1; Function BF_Node; Support Domain; Entity NodesOf[All]; }
      If (fe_order >= 2)
        { Name s2; NameOfCoef h_2; Function BF_Node_2E; Support Domain; Entity EdgesOf[All]; }
      EndIf
      If (fe_order >= 3)
        { Name s3; NameOfCoef h_3; Function BF_Node_3E; Support Domain; Entity EdgesOf[All]; }
        { Name s4; NameOfCoef h_4; Function BF_Node_3F; Support Domain; Entity FacetsOf[All]; }
      EndIf
    }
    Constraint {
      For i In {1:fe_order}
        { NameOfCoef h~{i}; EntityType Auto; NameOfConstraint Bloch; }
      EndFor
    }
  }
}

// -div (1 / eps(omega)) grad h = (omega / c)^2 h
Formulation {
  { Name Magnetic; Type FemEquation;
    Quantity { { Name h; Type Local; NameOfSpace Hgrad; } }
    Equation {
      Integral { [ c^2 * Dof{d h}, {d h} ];
        In Air; Jacobian Vol; Integration Gauss; }
      Integral { Eig[ c^2 * Dof{d h}, {d h} ]; Factor 1 / eps_metal[$Omega];
        In Metal; Jacobian Vol; Integration Gauss; }
      Integral { Eig[ -Dof{h}, {h} ]; Factor $Omega^2;
        In Domain; Jacobian Vol; Integration Gauss; }
    }
  }
}

Resolution {
  { Name modes;
    System { { Name A; NameOfFormulation Magnetic; Type Complex; } }
    Operation {
      GenerateSeparate[A];
      EigenSolve[A, neig, 0, target_omega];  // the target is given in lambda = i omega
      SaveSolutions[A];
    }
  }
}

Function {
  omega[] = Complex[$EigenvalueReal, $EigenvalueImag];
  eps[Metal] = eps_metal[omega[]];
  eps[Air] = 1;
}

PostProcessing {
  { Name fields; NameOfFormulation Magnetic;
    Quantity {
      { Name h; Value { Local { [ {h} ]; In Domain; Jacobian Vol; } } }
      // Ampere's law, over the impedance of the vacuum.
      { Name e; Value { Local { [ Complex[0, c] / (omega[] * eps[]) * ({d h} /\ Vector[0, 0, 1]) ];
        In Domain; Jacobian Vol; } } }
    }
  }
}

PostOperation {
  { Name fields; NameOfPostProcessing fields;
    Operation {
      Print[ h, OnElementsOf Domain, File "h.pos", Name "Magnetic field", EigenvalueLegend ];
      Print[ e, OnElementsOf Domain, File "e.pos", Name "Electric field", EigenvalueLegend ];
    }
  }
}
