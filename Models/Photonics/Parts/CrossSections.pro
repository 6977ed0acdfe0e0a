// The columns of a scatterer's spectrum. They are areas, or widths for a plane model.
//
// The scatterer is wherever the material is not that of the background. Absorption is the loss in it. Scattering is the
// power of the scattered field: what reaches the layer, and what a lossy background takes on the way.

ph_power = ph_dimension + ph_revolves - 1;
ph_shared = "extinction";  ph_units = StrChoice[ph_power == 2, "m^2", "m"];

Function {
  ph_section[] = $1 * length_unit^ph_power / ph_incident_index[];
  // The optical theorem, for [incident wave, E, curl E]: the forward amplitude. Its real part is the part of the
  // extinction that is linear in the scattered field.
  ph_shadow[] = (ph_response[Conj[$1], $2, $3] - Conj[ph_load[$1, Conj[$2], Conj[$3]]]) / (ph_i[] * ph_k[]);
  ph_background_loss[] = ph_weight[] * ph_k[] * Im[ph_background[]] * Re[$1 * Conj[$2]];
}

Macro ph_Shadow
  ph_shadow[ph_incoming~{ph_s}[], Call ph_E;, Call ph_CurlE;]
Return
Macro ph_Interference
  -2 * ph_is_background[] * ph_background_loss[Call ph_E;, ph_E_of[ph_incoming~{ph_s}[]]]
Return

PostProcessing { { Append; Name ph_Response; NameOfFormulation ph_Response; Quantity {
  // What the background takes from the scattered field, and from the whole one.
  { Name background_losses; Value { For ph_s In {1:ph_sectors}
    Integral { [ ph_is_background[] * Vector[ph_background_loss[Call ph_E;, Call ph_E;],
      ph_background_loss[Call ph_TotalE;, Call ph_TotalE;], 0] ]; In ph_Interior; }
  EndFor } }
  // The extinction by the optical theorem, and the part of that from the highest azimuthal orders.
  { Name shadow; Value { For ph_s In {1:ph_sectors}
    Integral { [ Call ph_Shadow; * Vector[1, ph_cuts_orders && Abs[ph_order~{ph_s}] == GetForced[m_max, 0], 0] ];
      In ph_Layer; }
    Integral { [ (Call ph_Interference; + !ph_is_background[]
      * ph_background_loss[ph_E_of[ph_incoming~{ph_s}[]], ph_E_of[ph_incoming~{ph_s}[]]]) * ph_x[] ]; In ph_Interior; }
  EndFor } }
  For ph_mode In {0:ph_shares - 1}
    { Name share~{ph_mode}; Value { For ph_s In {1:ph_sectors}
      Integral { [ ph_section[ModeShare[Re[Call ph_Shadow;], ph_mode]] ]; In ph_Layer; }
      Integral { [ ph_section[ModeShare[Call ph_Interference;, ph_mode]] ]; In ph_Interior; }
    EndFor } }
  EndFor
} } }

PostOperation {
  { Name ph_powers; Hidden 1; NameOfPostProcessing ph_Response; Operation {
    Print[ flux, OnGlobal, File "", StoreInVariable $ph_flux ];
    Print[ absorbed, OnGlobal, File "", StoreInVariable $ph_absorbed ];
    Print[ background_losses, OnGlobal, File "", StoreInVariable $ph_losses ];
    Print[ shadow, OnGlobal, File "", StoreInVariable $ph_shadow ];
  } }
  { Name ph_row; Hidden 1; NameOfPostProcessing ph_Response; Operation {
    Print[ $ph_signal, RealColumn "extinction", Units ph_units ];
    Print[ $ph_scattering, RealColumn "scattering", Units ph_units ];
    Print[ $ph_absorption, RealColumn "absorption", Units ph_units ];
    Print[ $ph_balance, RealColumn "balance" ];
  } }
}

Macro ph_Reference
  Evaluate[ $ph_reference = 1 / ph_section[1] ];
Return

Macro ph_Row
  PostOperation[ph_powers];
  Evaluate[ $ph_scattering = ph_section[$ph_flux + CompX[$ph_losses]],
    $ph_absorption = ph_section[$ph_absorbed - CompY[$ph_losses]] ];
  Evaluate[ $ph_signal = $ph_scattering + $ph_absorption, $ph_forward = ph_section[CompX[$ph_shadow]] ];
  Evaluate[ $ph_balance = (Re[$ph_forward] - $ph_signal) / Max[Abs[$ph_forward], 1e-300] ];
  PostOperation[ph_row];
  Test[ Abs[CompY[$ph_shadow]] > ph_tail_bound * Abs[CompX[$ph_shadow]] ] { Warning[ph_tail_warning]; }
  Call ph_Shares;
Return

Macro ph_Share
  Print[ share~{ph_mode}, OnGlobal, File "", StoreInVariable $ph_share ];
Return
