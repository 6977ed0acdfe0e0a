// The resolution `modes` of a waveguide, and the figures of each mode.

Resolution { { Name modes;
  System { { Name A; NameOfFormulation ph_Modes; Type Complex; } }
  Operation {
    Call ph_CheckGroups;
    If (bend_radius != 0)
      Test[ 1 + CompX[bend_radius > 0 ? RegionMin[] : RegionMax[]] / bend_radius <= 0 ] {
        Error["the mesh reaches the axis of the bend: make it narrower, or take Revolution.pro for the whole ring"];
      }
    EndIf
    GenerateSeparate[A];
    PostOperation[ph_checks];
    Call ph_CheckResults;
    EigenSolve[A, Max[mode_count, 1], 0, index_max];
    SaveSolutions[A];
  }
  Modes { Eigenvalue "n_eff";  Region {index_min, index_max, -index_im_max, index_im_max};  Call ph_Declarations; }
} }

PostProcessing { { Append; Name ph_Modes; NameOfFormulation ph_Modes; Quantity {
  // With kz held, the equation changes with log omega at this rate. The partner is scaled for d / d n_eff = 1.
  { Name group_index; Value {
    For ph_side In {-1:1:2}
      Integral { [ -ph_side / (2 * ph_step) * ph_form[ph_centre * (1 + ph_side * ph_step), ph_length,
        Call ph_E;, Call ph_CurlE;, Call ph_PartnerE;, Call ph_PartnerCurlE;] ]; In ph_Cells; }
      If (ph_conducts)
        Integral { [ -ph_side / (2 * ph_step) * ph_sheet_form[ph_centre * (1 + ph_side * ph_step),
          ph_length, Call ph_E;, Call ph_PartnerE;] ];
          In ph_Conductors; }
      EndIf
    EndFor
  } }
  { Name fourth_power; Value { Integral { [ ph_weight[] * SquNorm[TensorDiag[1, 1, 1 / ph_metric[1]] * Call ph_E;]^2 ];
    In ph_Interior; } } }
} } }

PostOperation { { Name ph_figures; Hidden 1; NameOfPostProcessing ph_Modes; Operation {
  Print[ 20 / Log[10] * 2 * Pi * Im[$Omega] / (100 * wavelength * length_unit), RealColumn "loss", Units "dB/cm" ];
  Print[ group_index, OnGlobal, RealColumn "group_index" ];
  Print[ squares, OnGlobal, Column "squares", Hidden 1 ];
  Print[ fourth_power, OnGlobal, Column "fourth_power", Hidden 1 ];
  Print[ CompX[Column["squares"]] / (Vector[1, 1, 0] * Column["squares"]), RealColumn "te_fraction" ];
  Print[ (Vector[1, 1, 1] * Column["squares"] * length_unit)^2 / Column["fourth_power"], RealColumn "area",
    Units "m^2" ];
  Call ph_PrintPmlError;
} } }
