// The electric dipole resonance of a Drude sphere in air.
//
//   solver sphere.pro -solve modes -pos fields
//
// Frequencies are in units of the plasma frequency. With the default material, Mie theory puts the pole at
// omega = 0.42295755 - 0.06884263 i. With -setnumber N 8, the mesh is fine enough to come within 1e-4 of it.

Include "sphere_data.pro";
Include "../Materials.pro";
Include "../Methods.pro";

DefineConstant[
  size = {1.82246079052, Name "2Material/1Size", Label "Size parameter wp R / c", Min 0.1, Max 4, Step 0.1,
    Help "A small sphere resonates at wp / sqrt(3). A larger one resonates lower, and radiates more."},
  damping = {0.0023, Name "2Material/2Damping", Label "Damping rate", Units "wp", Min 0, Max 0.2, Step 0.001,
    Help "The rate at which the electrons lose their momentum."},
  stretch_re = {1, Name "3PML/1Real", Label "Stretch, real part", Min 1, Max 5, Step 0.5,
    Help "Lengthens the PML, which helps the near field to decay."},
  stretch_im = {1.5, Name "3PML/2Imaginary", Label "Stretch, imaginary part", Min 0.5, Max 8, Step 0.5,
    Help "Absorbs the outgoing wave, which grows with distance in a damped mode. A strong stretch needs small cells."},
  fe_order = {2, Name "4Mesh/2Order", Label "Order of the elements", Choices {1, 2},
    Help "The error of an eigenvalue falls as the cell size to twice this power."},
  neig = {1, Name "5Search/1Count", Label "Number of modes", Min 1, Max 50, Step 1,
    Help "Those nearest the target."},
  target_omega = {0.42, Name "5Search/2Target frequency", Label "Target: Re(omega)", Units "wp", Min 0, Max 1, Step 0.01,
    Help "The search starts here."},
  target_decay = {0.07, Name "5Search/3Target decay", Label "Target: -Im(omega)", Units "wp",
    Min 0, Max 0.5, Step 0.01, Help "The decay rate near which to look."}
];

Group {
  Metal = Region[METAL];  Air = Region[AIR];  Pml = Region[PML];
  Outside = Region[{Air, Pml}];
  Domain = Region[{Metal, Outside}];
  Equator = Region[EQUATOR];
}

Function {
  eps_metal[] = 1 + Drude[$1, 1, damping];

  // The PML continues the radius r into the complex plane. That amounts to a material whose permittivity and
  // permeability are both the tensor below: one value along the radius, and another across it.
  stretch[] = Complex[stretch_re, stretch_im];
  ratio[] = stretch[] + (1 - stretch[]) * (1 + gap) / Norm[XYZ[]];  // of the complex radius to the real one
  radial[] = SquDyadicProduct[Unit[XYZ[]]];
  medium[Pml] = ratio[]^2 / stretch[] * radial[] + stretch[] * (TensorDiag[1, 1, 1] - radial[]);
  medium[Region[{Metal, Air}]] = TensorDiag[1, 1, 1];
}

// A dipole along z has no tangential electric field on the equator, and no tangential magnetic field on the planes
// x = 0 and y = 0. The second condition is the natural one, which holds wherever nothing is said.
Constraint { { Name ElectricWall; Case { { Region Equator; Value 0; } } } }

FunctionSpace {
  { Name Hcurl; Type Form1;
    BasisFunction {
      { Name s1; NameOfCoef e1; Function BF_Edge; Support Domain; Entity EdgesOf[All]; }
      If (fe_order == 2)
        { Name s2; NameOfCoef e2; Function BF_Edge_2E;   Support Domain; Entity EdgesOf[All]; }
        { Name s3; NameOfCoef e3; Function BF_Edge_3F_a; Support Domain; Entity FacetsOf[All]; }
        { Name s4; NameOfCoef e4; Function BF_Edge_3F_b; Support Domain; Entity FacetsOf[All]; }
      EndIf
    }
    Constraint {
      { NameOfCoef e1; EntityType EdgesOf; NameOfConstraint ElectricWall; }
      If (fe_order == 2)
        { NameOfCoef e2; EntityType EdgesOf;  NameOfConstraint ElectricWall; }
        { NameOfCoef e3; EntityType FacetsOf; NameOfConstraint ElectricWall; }
        { NameOfCoef e4; EntityType FacetsOf; NameOfConstraint ElectricWall; }
      EndIf
    }
  }
}

// curl (1 / mu) curl e = (omega / c)^2 eps(omega) e. In these units c = 1 / size.
Formulation {
  { Name Electric; Type FemEquation;
    Quantity { { Name e; Type Local; NameOfSpace Hcurl; } }
    Equation {
      Integral { [ Inv[medium[]] / size^2 * Dof{d e}, {d e} ];
        In Domain; Jacobian Vol; Integration Gauss; }
      Integral { Eig[ -medium[] * Dof{e}, {e} ]; Factor $Omega^2;
        In Outside; Jacobian Vol; Integration Gauss; }
      Integral { Eig[ -Dof{e}, {e} ]; Factor $Omega^2 * eps_metal[$Omega];
        In Metal; Jacobian Vol; Integration Gauss; }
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
    Quantity {
      { Name e; Value { Local { [ {e} ]; In Domain; Jacobian Vol; } } }
      // Faraday's law, times the impedance of the vacuum.
      { Name h; Value { Local { [ {d e} / (size * Complex[-$EigenvalueImag, $EigenvalueReal]) ];
        In Domain; Jacobian Vol; } } }
    }
  }
}

PostOperation {
  { Name fields; NameOfPostProcessing fields;
    Operation {
      Print[ e, OnElementsOf Region[{Metal, Air}], File "e.pos", Name "Electric field", EigenvalueLegend ];
      Print[ h, OnElementsOf Region[{Metal, Air}], File "h.pos", Name "Magnetic field", EigenvalueLegend ];
    }
  }
}
