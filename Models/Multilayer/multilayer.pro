// Polaritons of a microcavity: a dyed polymer between two mirrors of a gold-like metal, in air, at normal incidence.
//
//   solver multilayer.pro -solve modes -pos fields
//
// Each material has five or six poles, and states its permittivity as it is written in a textbook. Frequencies are
// photon energies, in eV. The exact modes are the poles of the stack's transfer matrix.

Include "multilayer_data.pro";
Include "../Materials.pro";
Include "../Methods.pro";

DefineConstant[
  strength = {0.06, Name "2Material/1Strength", Label "Oscillator strength of the dye", Min 0, Max 0.5, Step 0.01,
    Help "The splitting of the two polaritons grows as its square root."},
  exciton = {1.8, Name "2Material/2Exciton", Label "Energy of the dye's resonance", Units "eV", Min 1, Max 3, Step 0.05,
    Help "Modes of ever shorter wavelength accumulate there."},
  neig = {1, Name "5Search/1Count", Label "Number of modes", Min 1, Max 50, Step 1,
    Help "Those nearest the target."},
  target_omega = {1.7, Name "5Search/2Target frequency", Label "Target: Re(omega)", Units "eV", Min 0.5, Max 4, Step 0.05,
    Help "The lower polariton lies below the dye's resonance, and the upper one above."},
  target_decay = {0.04, Name "5Search/3Target decay", Label "Target: -Im(omega)", Units "eV",
    Min 0, Max 0.5, Step 0.01, Help "The decay rate near which to look."}
];
c = 197.3269804;  // times hbar, in eV nm

Group {
  Mirrors = Region[MIRRORS];  Spacer = Region[SPACER];
  Stack = Region[{Mirrors, Spacer}];
  Faces = Region[FACES];
}

Function {
  eps_metal[] = 1.54 + Drude[$1, 8.67, 0.086] +
                CriticalPoint[$1, 1.27, -Pi / 4, 2.64, 0.65] + CriticalPoint[$1, 1.1, -Pi / 4, 3.81, 1.17];
  eps_polymer[] = 2 + Lorentz[$1, strength, exciton, 0.05] + Lorentz[$1, 0.2, 5, 0.5] + Debye[$1, 0.5, 100];
}

FunctionSpace {
  { Name Hgrad; Type Form0;
    BasisFunction {
      { Name s1; NameOfCoef e1; Function BF_Node;    Support Region[{Stack, Faces}]; Entity NodesOf[All]; }
      { Name s2; NameOfCoef e2; Function BF_Node_2E; Support Stack; Entity EdgesOf[All]; }
      { Name s3; NameOfCoef e3; Function BF_Node_3E; Support Stack; Entity EdgesOf[All]; }
    }
  }
}

// -e'' = (omega / c)^2 eps(omega) e. Outside there is only a wave that leaves, whose outward derivative is
// i omega e / c: in one dimension, that condition is exact and needs no PML.
Formulation {
  { Name Electric; Type FemEquation;
    Quantity { { Name e; Type Local; NameOfSpace Hgrad; } }
    Equation {
      Integral { [ c^2 * Dof{d e}, {d e} ];
        In Stack; Jacobian Vol; Integration Gauss; }
      Integral { Eig[ -Dof{e}, {e} ]; Factor $Omega^2 * eps_metal[$Omega];
        In Mirrors; Jacobian Vol; Integration Gauss; }
      Integral { Eig[ -Dof{e}, {e} ]; Factor $Omega^2 * eps_polymer[$Omega];
        In Spacer; Jacobian Vol; Integration Gauss; }
      Integral { Eig[ -c * Dof{e}, {e} ]; Factor $Lambda;
        In Faces; Jacobian Sur; Integration Gauss; }
    }
  }
}

Resolution {
  { Name modes;
    System { { Name A; NameOfFormulation Electric; Type Complex; } }
    Operation {
      GenerateSeparate[A];
      EigenSolve[A, neig, target_decay, target_omega];  // the target is given in lambda = i omega
      SaveSolutions[A];
    }
  }
}

PostProcessing {
  { Name fields; NameOfFormulation Electric;
    Quantity { { Name e; Value { Local { [ {e} ]; In Stack; Jacobian Vol; } } } }
  }
}

PostOperation {
  { Name fields; NameOfPostProcessing fields;
    Operation { Print[ e, OnElementsOf Stack, File "e.pos", Name "Electric field", EigenvalueLegend ]; }
  }
}
