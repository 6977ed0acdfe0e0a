// The resolution `modes` of a resonator, and the figures of each mode.

// Modes are listed from the long end of the window. The region reaches as far above the real axis as below, for gain.
Macro ph_Window
  Unit 1;  Region {ph_lowest, ph_highest, -ph_highest / (2 * q_min), ph_highest / (2 * q_min)};
Return

Resolution { { Name modes;
  System { { Name A; NameOfFormulation ph_Modes; Type Complex; } }
  Operation {
    Call ph_CheckGroups;
    GenerateSeparate[A];
    PostOperation[ph_checks];
    Call ph_CheckResults;
    EigenSolve[A, Max[mode_count, 1], 0, ph_lowest];
    SaveSolutions[A];
  }
  Modes { Call ph_Window;  Call ph_Declarations; }
} }

Function {
  ph_quality[] = Abs[Re[$Omega] / (2 * Im[$Omega])];
  // A decaying mode grows on its way out, since its outer parts left earlier. This takes the growth back.
  ph_retardation[] = Exp[2 * Im[$Omega] / ph_c * Re[Sqrt[CompXX[eps[Re[$Omega]]]]] * ph_radius[]];
}

PostProcessing { { Append; Name ph_Modes; NameOfFormulation ph_Modes; Quantity {
  { Name absorbed; Value {
    Integral { [ ph_loss[Re[$Omega], Call ph_E;, Call ph_CurlE;] ]; In ph_Interior; }
    If (ph_conducts) Integral { [ !ph_is_deep[] * ph_sheet_loss[Re[$Omega], Call ph_E;] ]; In ph_Conductors; } EndIf
  } }
  { Name radiated; Value {
    Integral { [ ph_retardation[] * ph_flux[$Omega, ph_length, Call ph_E;, Call ph_CurlE;] ]; In ph_Layer; }
    If (ph_conducts) Integral { [ ph_is_deep[] * ph_sheet_loss[Re[$Omega], Call ph_E;] ]; In ph_Conductors; } EndIf
  } }
  If (ph_has_dipole)
    { Name host; Value { Term { [ ph_host[Re[$Omega]] ]; In ph_Interior; } } }
    // With the partner's scale, this is the residue of p . G p.
    { Name residue; Value {
      Term { [ (ph_dipole[] * Call ph_E;) * (ph_dipole[] * Call ph_PartnerE;) ]; In ph_Interior; }
    } }
  EndIf
} } }

PostOperation {
  { Name ph_figures; Hidden 1; NameOfPostProcessing ph_Modes; Operation {
    If (ph_periods)
      Print[ Re[$Omega] * Norm[ph_lattice_1[]] / (2 * Pi * ph_c), RealColumn "a_over_wavelength" ];
    EndIf
    If (ph_is_open)
      // The decay rate is shared out as the two powers are.
      Print[ absorbed, OnGlobal, RealColumn "absorbed", Hidden 1 ];
      Print[ radiated, OnGlobal, RealColumn "radiated", Hidden 1 ];
      Print[ ph_quality[] * Abs[Column["absorbed"] + Max[Column["radiated"], 0]], RealColumn "energy", Hidden 1 ];
      // Power seems to come in where a tail lies in the layer, or the radiation is too weak to tell beside the loss.
      Print[ Column["absorbed"] == 0 ? ph_quality[] : Column["energy"] / Max[Column["radiated"], 0],
        RealColumn "q_radiation" ];
      Print[ Column["absorbed"] == 0 ? 1 / Abs[Column["absorbed"]] : Column["energy"] / Column["absorbed"],
        RealColumn "q_absorption" ];
    EndIf
    If (Exists[ph_field_0~{ph_e}[]] && Exists[ph_field_0~{ph_u}[]])
      Print[ squares, OnGlobal, Column "squares", Hidden 1 ];
      If (ph_revolves)
        Print[ CompY[Column["squares"]] / (Vector[1, 1, 1] * Column["squares"]), RealColumn "ey_fraction" ];
      EndIf
      Print[ CompZ[Column["squares"]] / (Vector[1, 1, 1] * Column["squares"]), RealColumn "ez_fraction" ];
    EndIf
    If (ph_has_dipole)
      Print[ host, Call ph_AtDipole;, Column "host", Hidden 1 ];
      Print[ residue, Call ph_AtDipole;, Column "residue", Hidden 1 ];
      // In a reciprocal body the orders m and -m are one standing wave, which has twice the residue of either.
      ph_pairs = ph_revolves && GetForced[ph_order_0, 0] != 0;
      If (ph_pairs)
        Print[ traits, OnGlobal, Column "traits", Hidden 1 ];
      EndIf
      Print[ -ph_c^2 / (2 * $Omega * CompX[Column["host"]] * Column["residue"])
        If (ph_pairs) / (CompX[Column["traits"]] > 0 ? 1 : 2) EndIf, Column "extent", Hidden 1 ];
      ph_power = ph_dimension + ph_revolves;
      Print[ Column["extent"] * length_unit^ph_power, Column "volume", Units Sprintf["m^%g", ph_power] ];
      If (!ph_periods)
        Print[ -ph_c^2 / (2 * Im[$Omega] * Re[$Omega] * Re[CompX[Column["host"]]]) * Re[1 / Column["extent"]]
          / ph_free_emission[Column["host"], Re[$Omega] / ph_c, ph_kz_0[]], RealColumn "purcell" ];
      EndIf
    EndIf
    Call ph_PrintPmlError;
  } }
}
