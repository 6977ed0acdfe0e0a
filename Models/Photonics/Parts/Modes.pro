// What the modes of all kinds share: the equations of sector 0, their fields, and the error that the PML makes.

Include "Maxwell.pro";

ph_s = 0;  ph_length = pml_length;
Function { Call ph_Operators; }
Call ph_Spaces;
Formulation { { Name ph_Modes; Type FemEquation; Quantity { Call ph_Quantities; } Equation { Call ph_Terms; } } }

PostProcessing { { Name ph_Modes; NameOfFormulation ph_Modes; Quantity {
  { Name e; Value { Term { [ TensorDiag[1, 1, 1 / ph_metric[1]] * Call ph_E; ]; In ph_Cells; } } }
  // Z0 H, which has the unit of E.
  { Name h; Value { Term { [ ph_c / (ph_i[] * ph_omega[$Omega]) * (1 / ph_mu[ph_omega[$Omega]])
    * TensorDiag[1 / ph_metric[1], 1 / ph_metric[1], 1] * Call ph_CurlE; ]; In ph_Cells; } } }
  { Name squares; Value {
    Integral { [ ph_weight[] * ph_squares[TensorDiag[1, 1, 1 / ph_metric[1]] * Call ph_E;] ]; In ph_Interior; }
  } }
  // Minus the change of the eigenvalue with the logarithm of the length of the PML, by a central difference.
  ph_step = 1e-4;
  { Name pml_slope; Value {
    For ph_side In {-1:1:2}
      Integral { [ ph_side / (2 * ph_step) * ph_form[ph_omega[$Omega], ph_length * (1 + ph_side * ph_step),
        Call ph_E;, Call ph_CurlE;, Call ph_PartnerE;, Call ph_PartnerCurlE;] ]; In ph_Layer; }
      If (ph_conducts)
        Integral { [ ph_side / (2 * ph_step) * ph_sheet_form[ph_omega[$Omega], ph_length * (1 + ph_side * ph_step),
          Call ph_E;, Call ph_PartnerE;] ]; In ph_Conductors; }
      EndIf
    EndFor
  } }
} } }

// What comes back from the far end falls as exp(-a length), so its share of the eigenvalue is the slope over a. That
// exponent is about 18 for a wave that meets the layer head on, and 2 to 4 where the layer does badly.
Macro ph_PrintPmlError
  If (ph_is_open)
    Print[ pml_slope, OnGlobal, Column "pml_slope", Hidden 1 ];
    Print[ Abs[Column["pml_slope"] / $Omega] / 2, RealColumn "pml_error" ];
  EndIf
Return

Macro ph_Declarations
  All mode_count == 0;  Error 1;  Figures ph_figures;  Field e;  NameOfPostProcessing ph_Modes;
  If (ph_is_open) Pml Pml;  ModelError "pml_error"; EndIf
  If (ph_revolves) Unprinted "ey_fraction";  Unprinted "ez_fraction"; EndIf
Return

PostOperation { { Name fields; NameOfPostProcessing ph_Modes; Operation {
  Print[ e, OnElementsOf ph_Interior, File "e.pos", Name "E", EigenvalueLegend ];
  Print[ h, OnElementsOf ph_Interior, File "h.pos", Name "Z0 H", EigenvalueLegend ];
} } }

Include "Checks.pro";
