// The equations of a spectrum, and the operations that solve them. One of three files adds the columns of its table.

// A wave that grazes the layer needs a longer one. An order of a grating does so where it sets in, and so does all that
// a wire scatters from a wave along it.
If (ph_periods)
  ph_length = pml_length * Max[7, 2 / Abs[ph_cosine]];
ElseIf (ph_dimension == 2 && !ph_revolves && !ph_emits)
  ph_length = pml_length / Sqrt[1 - (ph_sine * Sin[ph_azimuth])^2];
EndIf

Include "Waves.pro";

// The modes of an oblique wave's sector would have another Bloch vector at each frequency.
ph_shares = ph_periods && ph_sine != 0 ? 0 : shares;

Function {
  ph_reach[] = Max[1 - SquNorm[PmlDepth[]{ph_pml()}], 0]^3;
  For ph_s In {1:ph_sectors}
    ph_kz~{ph_s}[] = If (ph_emits) ph_kz_0[$1] Else ph_offset(2) * ph_k[] * ph_sine * CompZ[ph_along~{ph_incident}[]]
      * Sqrt[ph_outer_eps[ph_sense~{ph_incident}[]]] EndIf;
    Call ph_Operators;
    For ph_n In {1:ph_periods}
      ph_bloch~{ph_s}~{ph_n}[] = If (ph_sine == 0) 1 Else
        Exp[ph_i[] * ph_k[] * ph_lateral~{ph_incident}[] * ph_along~{ph_incident}[] * ph_lattice~{ph_n}[]] EndIf;
    EndFor
    If (!ph_emits && NbrRegions[ElectricWalls])
      // A wall at the far end of the layer does not see the wave.
      ph_on_walls~{ph_s}~{ph_e}[] = ph_reach[] * ph_e_of~{ph_s}[ph_E_of[ph_incoming~{ph_s}[]],
        ph_curl_of[ph_incoming~{ph_s}[]]];
      If (ph_dimension == 2)
        ph_on_walls~{ph_s}~{ph_u}[] = ph_reach[] * ph_u_of~{ph_s}[ph_E_of[ph_incoming~{ph_s}[]],
          ph_curl_of[ph_incoming~{ph_s}[]]];
      EndIf
    EndIf
  EndFor
}

For ph_s In {1:ph_sectors}
  Call ph_Spaces;
EndFor

// The wave drives the scattered field where the materials differ from the background's. It also does so on a magnetic
// wall, or one with an impedance. Then the background's own terms stay, and with ph_edge_load[] they integrate to that
// source. They are left out otherwise, since what their quadrature misses would swamp a small scatterer.
ph_passive() = {ph_pml(), GetRegions[ElectricWalls]};
For ph_a In {0:2}
  If (ph_parity_0~{ph_a}) ph_passive() += GetRegions[ph_Mirror~{ph_a}]; EndIf
EndFor
For ph_n In {1:ph_periods}
  ph_passive() += {GetRegions[ph_Side~{ph_n}], GetRegions[ph_Opposite~{ph_n}]};
EndFor
Function {
  ph_has_free_wall[] = CompX[BoundaryMax[]{ph_passive()}] > (ph_revolves ? 1e-9 * CompX[RegionMax[]] : -1e300);
  ph_excess_stiffness[] = ph_fade[] * ph_weight[] * ((1 / ph_mu[$Omega]) * ph_1[] - !ph_has_free_wall[] * ph_1[]);
  ph_excess_mass[] = -ph_fade[] * ph_weight[] * ph_k[]^2 * (eps[$Omega] * ph_1[] - !ph_has_free_wall[] * ph_background[]
    * ph_1[]);
}

Macro ph_Sources
  For ph_p In {1:4}
    If (ph_emits && Exists[ph_field~{ph_s}~{ph_p}[]])
      Integral { [ -ph_dipole[], ph_field~{ph_s}~{ph_p}[Call ph_Part;, -ph_i[]] ]; In ph_Interior; Call ph_AtDipole;; }
    EndIf
    If (!ph_emits && Exists[ph_curl~{ph_s}~{ph_p}[]])
      Integral { [ ph_excess_stiffness[] * ph_curl_of[ph_incoming~{ph_s}[]],
        ph_curl~{ph_s}~{ph_p}[Call ph_Part;, -ph_i[], $Omega] ]; In ph_Cells; }
    EndIf
    If (!ph_emits && Exists[ph_field~{ph_s}~{ph_p}[]])
      Integral { [ ph_excess_mass[] * ph_E_of[ph_incoming~{ph_s}[]]
        + ph_has_free_wall[] * ph_edge_load[ph_incoming~{ph_s}[]],
        ph_field~{ph_s}~{ph_p}[Call ph_Part;, -ph_i[]] ]; In ph_Cells; }
      If (ph_conducts)
        Integral { [ ph_fade[] * ph_sheet[$Omega, 0] * ph_E_of[ph_incoming~{ph_s}[]],
          ph_field~{ph_s}~{ph_p}[Call ph_Part;, -ph_i[]] ];
          In ph_Conductors; }
      EndIf
    EndIf
  EndFor
Return

Formulation { { Name ph_Response; Type FemEquation;
  Quantity { For ph_s In {1:ph_sectors} Call ph_Quantities; EndFor }
  Equation { For ph_s In {1:ph_sectors} Call ph_Terms;  Call ph_Sources; EndFor }
} }

Macro "ph_TotalE"
  (Call ph_E; + ph_E_of[ph_incoming~{ph_s}[]])
Return
Macro "ph_TotalCurlE"
  (Call ph_CurlE; + ph_curl_of[ph_incoming~{ph_s}[]])
Return

PostProcessing { { Name ph_Response; NameOfFormulation ph_Response; NameOfSystem A; Quantity {
  { Name e; Value { Term { [ ph_0[] For ph_s In {1:ph_sectors} + Call ph_TotalE; EndFor ]; In ph_Cells; } } }
  { Name h; Value { Term { [ (1 / ph_mu[$Omega]) * (ph_0[] For ph_s In {1:ph_sectors} + Call ph_TotalCurlE; EndFor)
    / (ph_i[] * ph_k[]) ];
    In ph_Cells; } } }
  { Name amplitudes; Value { For ph_s In {1:ph_sectors} Integral { [ Call ph_Amplitudes; ]; In ph_Layer; } EndFor } }
  // The power that the scattered field carries into the layer.
  { Name flux; Value { For ph_s In {1:ph_sectors}
    Integral { [ ph_flux[$Omega, ph_length, Call ph_E;, Call ph_CurlE;] ]; In ph_Layer; }
    If (ph_conducts) Integral { [ ph_is_deep[] * ph_sheet_loss[$Omega, Call ph_E;] ]; In ph_Conductors; } EndIf
  EndFor } }
  { Name absorbed; Value { For ph_s In {1:ph_sectors}
    Integral { [ ph_loss[$Omega, Call ph_TotalE;, Call ph_TotalCurlE;] ]; In ph_Interior; }
    If (ph_conducts) Integral { [ !ph_is_deep[] * ph_sheet_loss[$Omega, Call ph_TotalE;] ]; In ph_Conductors; } EndIf
  EndFor } }
  // Not 0 if the layer holds anything but the background.
  { Name foreign; Value {
    Integral { [ !ph_is_background[] ]; In ph_Layer; }
    For ph_l In {0:ph_last}  // a layer that varies in space differs from its value at the origin
      Integral { [ Abs[ph_layer_eps~{ph_l}[] / GetVariable[ph_l]{$ph_uniform} - 1] > 1e-9 ]; In ph_Layer; }
    EndFor
    Integral { [ SquNorm[PmlDepth[]{ph_pml()}] * ph_reach[] > 1e-3 ];
      In Region[{Sheets, ImpedanceWalls, ElectricWalls}]; }
  } }
  Call ph_CheckQuantities;
} } }

If (ph_shares)  // the fields of the modes that have a share
  PostProcessing { { Name ph_Shared; NameOfFormulation ph_Response; NameOfSystem M; Quantity {
    { Name e; Value { Term { [ ph_0[] For ph_s In {1:ph_sectors} + Call ph_E; EndFor ]; In ph_Cells; } } }
  } } }
EndIf

PostOperation {
  { Name ph_check_response; Hidden 1; NameOfPostProcessing ph_Response; Operation {
    Call ph_PrintChecks;
    Print[ foreign, OnGlobal, File "", StoreInVariable $ph_foreign ];
  } }
  { Name ph_probe; Hidden 1; NameOfPostProcessing ph_Response; Operation {
    Print[ amplitudes, OnGlobal, File "", StoreInVariable $ph_amplitudes ];
  } }
  { Name response; NameOfPostProcessing ph_Response; Operation {
    Print[ e, OnElementsOf ph_Interior, File "e.pos", Name "E" ];
    Print[ h, OnElementsOf ph_Interior, File "h.pos", Name "Z0 H" ];
  } }
}

// Each of these defines the macro ph_Row, which fills a row of the table and sets $ph_signal to its main figure; and
// ph_Share, the Prints that give the share of the mode ph_mode in the column ph_shared.
If (ph_emits)
  Include "Purcell.pro";
ElseIf (ph_periods)
  Include "Diffraction.pro";
Else
  Include "CrossSections.pro";
EndIf
Include "Pattern.pro";

PostOperation {
  For ph_mode In {0:ph_shares - 1}
    { Name ph_share~{ph_mode}; Hidden 1; NameOfPostProcessing ph_Response; Operation {
      Call ph_Share;
      Print[ $ph_share, RealColumn Sprintf[StrCat[ph_shared, "_mode_%g"], ph_mode], Units ph_units ];
    } }
  EndFor
  { Name ph_rest; Hidden 1; NameOfPostProcessing ph_Response; Operation {
    Print[ $ph_rest, RealColumn StrCat[ph_shared, "_rest"], Units ph_units ];
  } }
}

Macro ph_Shares
  If (ph_shares)
    Evaluate[ $ph_rest = $ph_signal ];
    For ph_mode In {0:ph_shares - 1}
      Test[ $ph_modes > ph_mode ] { PostOperation[ph_share~{ph_mode}];  Evaluate[ $ph_rest = $ph_rest - $ph_share ]; }
    EndFor
    PostOperation[ph_rest];
  EndIf
Return

ph_foreign = StrCat["what lies in the PML must be uniform, isotropic layers with mu = 1 and no sheet or wall, ",
  "and layers() must list their regions from the top down"];

Resolution { { Name spectrum;
  System {
    If (ph_shares) { Name M; NameOfFormulation ph_Response; Frequency ph_centre / (2 * Pi); } EndIf
    { Name A; NameOfFormulation ph_Response; Frequency ph_centre / (2 * Pi); }
  }
  Operation {
    Call ph_CheckGroups;
    InitSolution[A];
    For ph_l In {0:ph_last}
      Evaluate[ SetVariable[ph_layer_eps~{ph_l}[], ph_l]{$ph_uniform} ];
    EndFor
    PostOperation[ph_check_response];
    RemoveLastSolution[A];
    Call ph_CheckResults;
    If (!ph_emits)
      Test[ $ph_foreign > 0 ] { Error[ph_foreign]; }
    EndIf
    If (ph_shares)
      GenerateSeparate[M];
      EigenSolve[M, Max[mode_count, 1], 0, ph_lowest];
      Evaluate[ $ph_modes = $TimeStep ];
    EndIf
    Evaluate[ $ph_peak = -1, $ph_sense = 1, $ph_along = ph_x[], $ph_lateral = 0, $ph_vertical = 1 ];
    FrequencySweep[A, ph_frequencies()] {
      If (!ph_emits)
        Test[ !ph_is_clear[ph_outer_eps[ph_sense~{ph_incident}[]]] ] {
          Error["the wave must come from a medium without loss"]; }
      EndIf
      Call ph_Row;
      If (!ph_emits)
        Test[ !(Abs[$ph_balance] < 1e-2) ] {
          Warning["the powers miss their balance by over 1%: raise the degree, or refine the mesh"]; }
      EndIf
      Test[ $ph_signal > $ph_peak ] { Evaluate[ $ph_peak = $ph_signal, $ph_peak_omega = $Omega ]; }
    }
    // The fields, and the pattern, are those of one wavelength.
    SetFrequency[A, field_wavelength > 0 ? ph_c / field_wavelength : $ph_peak_omega / (2 * Pi)];
    Generate[A];  Solve[A];  SaveSolution[A];
    Call ph_Pattern;
  }
  Modes { Call ph_Window;  All mode_count == 0;  Pml Pml;  Error 1; }
} }
