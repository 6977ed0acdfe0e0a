// Leaky Bloch modes of a square array of Drude bricks in air, in five formulations.
//
//   solver metasurface.pro -solve res_nep -pos fields_nep
//
// The others are res_pep, res_aux, res_lag and res_h. Frequencies are in units of 2 pi c / a. The default target finds
// the dipole resonance along the bricks. Their sharp edges make the field singular: on the default mesh, res_h is 6%
// from the others, and they close in slowly.

Include "metasurface_data.pro";
Include "../Materials.pro";
Include "../Methods.pro";

DefineConstant[
  formulation = {0, Name "0Formulation", Label "Formulation",
    Choices {0 = "E, rational", 1 = "E, cubic", 2 = "E and a current, quadratic", 3 = "E in two parts, cubic",
             4 = "H, rational"},
    Help "The four electric formulations have the same modes. The first is the smallest."},
  plasma = {3, Name "2Material/1Plasma", Label "Plasma frequency", Units "2πc/a", Min 0.1, Max 6, Step 0.1,
    Help "The permittivity of the metal is negative below it."},
  damping = {0.05, Name "2Material/2Damping", Label "Damping rate", Units "2πc/a", Min 0.001, Max 0.2, Step 0.005,
    Help "The rate at which the electrons lose their momentum."},
  stretch_im = {3, Name "2Material/3Stretch", Label "Stretch of the PML, imaginary part", Min 0.5, Max 8, Step 0.5,
    Help "Absorbs the outgoing waves. The modes of the PML move with it, and those of the array do not."},
  kx = {0.2, Name "3Bloch/1kx", Label "Wavenumber along x", Units "π/a", Min 0, Max 1, Step 0.05,
    Help "1 is the edge of the Brillouin zone."},
  ky = {0.1, Name "3Bloch/2ky", Label "Wavenumber along y", Units "π/a", Min 0, Max 1, Step 0.05,
    Help "1 is the edge of the Brillouin zone."},
  fe_order = {2, Name "4Mesh/2Order", Label "Order of the elements", Choices {1, 2},
    Help "Order 2 has about five times the unknowns."},
  neig = {1, Name "5Search/1Count", Label "Number of modes", Min 1, Max 50, Step 1,
    Help "Those nearest the target."},
  target_omega = {0.6, Name "5Search/2Target frequency", Label "Target: Re(omega)", Units "2πc/a",
    Min 0, Max 2, Step 0.01, Help "Plasmons of the edges crowd above a quarter of the plasma frequency."},
  target_decay = {0.08, Name "5Search/3Target decay", Label "Target: -Im(omega)", Units "2πc/a",
    Min 0, Max 0.5, Step 0.01, Help "The decay rate near which to look."}
];
c = 1 / (2 * Pi);

Group {
  Metal = Region[METAL];  Air = Region[AIR];  Pml = Region[PML];
  Outside = Region[{Air, Pml}];
  Domain = Region[{Metal, Outside}];
  Skin = Region[SKIN];  // between the metal and the air
  Left = Region[LEFT];  Right = Region[RIGHT];  Front = Region[FRONT];  Back = Region[BACK];
}

Function {
  eps_metal[] = 1 + Drude[$1, plasma, damping];
  phase[] = Complex[Cos[Pi * $1], Sin[Pi * $1]];

  // Stretching z by a complex factor amounts to a material whose permittivity and permeability are both this tensor.
  stretch[] = Complex[1, stretch_im];
  medium[Pml] = TensorDiag[stretch[], stretch[], 1 / stretch[]];
  medium[Region[{Metal, Air}]] = TensorDiag[1, 1, 1];
}

// Each side repeats the opposite one, times a phase. The edges that two sides share follow both links.
Constraint {
  { Name Bloch; Case {
    { Region Right; Type LinkCplx; RegionRef Left;  Coefficient phase[kx]; Function Vector[X[] - 1, Y[], Z[]]; }
    { Region Back;  Type LinkCplx; RegionRef Front; Coefficient phase[ky]; Function Vector[X[], Y[] - 1, Z[]]; }
  } }
}

Include "formulations.pro";

names() = Str["nep", "pep", "aux", "lag", "h"];
For n In {0:4}
  form = StrCat["form_", names(n)];
  fields = StrCat["fields_", names(n)];

  Resolution {
    { Name StringToName[StrCat["res_", names(n)]];
      System { { Name A; NameOfFormulation StringToName[form]; Type Complex; } }
      Operation {
        GenerateSeparate[A];
        EigenSolve[A, neig, target_decay, target_omega];  // the target is given in lambda = i omega
        SaveSolutions[A];
      }
    }
  }

  PostProcessing {
    { Name StringToName[fields]; NameOfFormulation StringToName[form];
      Quantity {
        { Name field; Value {
          If (!StrCmp[names(n), "h"])
            Local { [ {h} ]; In Domain; Jacobian Vol; }
          ElseIf (!StrCmp[names(n), "lag"])
            Local { [ {ei} ]; In Metal; Jacobian Vol; }
            Local { [ {eo} ]; In Outside; Jacobian Vol; }
          Else
            Local { [ {e} ]; In Domain; Jacobian Vol; }
          EndIf
        } }
      }
    }
  }

  PostOperation {
    { Name StringToName[fields]; NameOfPostProcessing StringToName[fields];
      Operation {
        Print[ field, OnElementsOf Region[{Metal, Air}], File StrChoice[StrCmp[names(n), "h"], "e.pos", "h.pos"],
          Name StrChoice[StrCmp[names(n), "h"], "Electric field", "Magnetic field"], EigenvalueLegend ];
      }
    }
  }
EndFor

// What the Run button of Gmsh does.
DefineConstant[
  resolution_menu = {StrCat["res_", names(formulation)], Name "GetDP/1ResolutionChoices", ReadOnly 1, Visible 0},
  post_menu = {StrCat["fields_", names(formulation)], Name "GetDP/2PostOperationChoices", ReadOnly 1, Visible 0}
];
