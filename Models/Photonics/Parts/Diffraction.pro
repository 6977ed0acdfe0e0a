// The columns of a grating's spectrum: the shares of the incident power that each order reflects and transmits, and
// that the interior absorbs. An order has a column from where it propagates.

DefineConstant[ index_max = 4 ];  // above and below the grating; it only bounds the orders that are looked at

ph_specular = StrChoice[ph_periods == 1, "_0", "_0_0"];
ph_shared = StrCat["R", ph_specular];  ph_units = "";
ph_top_order~{2} = 0;
For ph_n In {1:ph_periods}
  ph_top_order~{ph_n} = Floor[(1 + ph_sine) * index_max * Sqrt[ph_gram~{ph_n}~{ph_n}] / wavelength_min];
EndFor

Function {
  ph_second[] = If (ph_periods == 2) ph_lattice_2[] Else ph_z[] EndIf;
  ph_area[] = ph_lattice_1[] /\ ph_second[] * ph_upwards[];
  // The horizontal wave vector of the order [n1, n2], over k.
  ph_order_vector[] = ph_lateral~{ph_incident}[] * ph_along~{ph_incident}[]
    + 2 * Pi / (ph_k[] * ph_area[]) * ($1 * ph_second[] - $2 * ph_lattice_1[]) /\ ph_upwards[];

  // What follows is for the side $ph_sense. With no layer there, the mesh ends at a wall.
  ph_outermost[] = $ph_sense > 0 ? $1 * ph_upwards[] : -$2 * ph_upwards[];
  ph_layer_end[] = ph_outermost[RegionMax[]{ph_pml()}, RegionMin[]{ph_pml()}];
  ph_has_exit[] = ph_parity_0~{ph_up} || ph_layer_end[] >= ph_outermost[RegionMax[], RegionMin[]];
  // Only a lossy side needs the height of its entrance, and it has a region of its own.
  ph_entrance[] = ph_outermost[RegionMin[]{ph_layers(0)}, RegionMax[]{ph_layers(ph_last)}];
  ph_decay[] = ph_k[] * Im[$ph_vertical];
  // What comes back of the order from the far end of the layer.
  ph_returns[] = Exp[-2 * ph_k[] * Im[$ph_vertical * ph_stretch[] * ph_length]];
  // The probe grows into a lossy layer. Where it would swamp the field, nothing reaches that layer.
  ph_propagates[] = Re[ph_outer_eps[$ph_sense]] > $ph_lateral^2 && ph_decay[] * (ph_layer_end[] - ph_entrance[]) < 10
    && ph_has_exit[];

  // From the overlaps with the probe, the amplitudes s and p of the order.
  ph_outgoing[] = ph_i[] * $1 / (2 * ph_k[] * $ph_vertical * Abs[ph_area[]]);
  // What the background sends the same way, for is_p.
  ph_direct[] = $ph_sense == ph_sense~{ph_incident}[] ? ph_echo~{ph_incident}~{0}[$1]
    : ph_entering~{ph_incident}~{ph_last}[$1] * ph_phase~{ph_incident}~{ph_last}[ph_front~{ph_incident}~{ph_last}[]]
      * ($1 ? ph_incident_index[] / Sqrt[ph_outer_eps[$ph_sense]] : 1);
  ph_directs[] = Vector[-ph_s_part * ph_lag[] * ph_direct[0], ph_p_part * ph_direct[1], 0];
  // For [amplitudes, amplitudes]: their power at the entrance of the layer, over the incident one.
  ph_efficiency[] = Re[Conj[$1] * (TensorDiag[Re[$ph_vertical], Re[$ph_vertical * Conj[ph_outer_eps[$ph_sense]]]
    / Abs[ph_outer_eps[$ph_sense]], 0] * $2)] * Exp[-2 * ph_decay[] * ph_entrance[]] / ph_vertical~{ph_incident}[];
}

PostProcessing { { Append; Name ph_Response; NameOfFormulation ph_Response; Quantity {
  For ph_mode In {0:ph_shares - 1}
    { Name share~{ph_mode}; Value { For ph_s In {1:ph_sectors}
      Integral { [ ph_efficiency[$ph_order, ph_outgoing[ModeShare[Call ph_Amplitudes;, ph_mode]]] ]; In ph_Layer; }
    EndFor } }
  EndFor
} } }

// Runs the macro ph_body for each order. ph_side is 1 for reflection, and ph_name is the order's column.
Macro ph_ForOrders
  For ph_side In {1:-1:-2} For ph_n In {-ph_top_order_1:ph_top_order_1} For ph_l In {-ph_top_order_2:ph_top_order_2}
    ph_name = StrCat[StrChoice[ph_side > 0, "R", "T"], Sprintf[StrChoice[ph_n < 0, "_m%g", "_%g"], Abs[ph_n]],
      StrChoice[ph_periods == 1, "", Sprintf[StrChoice[ph_l < 0, "_m%g", "_%g"], Abs[ph_l]]]];
    Call S2N[ph_body];
  EndFor EndFor EndFor
Return

Macro ph_OrderColumn
  { Name S2N[StrCat["ph_", ph_name]]; Hidden 1; NameOfPostProcessing ph_Response;
    Operation { Print[ $ph_signal, RealColumn ph_name ]; } }
Return

PostOperation {
  ph_body = "ph_OrderColumn";  Call ph_ForOrders;
  { Name ph_powers; Hidden 1; NameOfPostProcessing ph_Response; Operation {
    Print[ absorbed, OnGlobal, File "", StoreInVariable $ph_absorbed ];
  } }
  { Name ph_row; Hidden 1; NameOfPostProcessing ph_Response; Operation {
    Print[ $ph_reflected, RealColumn "R" ];
    Print[ $ph_transmitted, RealColumn "T" ];
    Print[ $ph_absorption, RealColumn "A" ];
    Print[ $ph_balance, RealColumn "balance" ];
  } }
}

Macro ph_Order
  Evaluate[ $ph_sense = ph_side * ph_sense~{ph_incident}[], $ph_vector = ph_order_vector[ph_n, ph_l] ];
  Evaluate[ $ph_lateral = Norm[$ph_vector], $ph_vertical = ph_root[ph_outer_eps[$ph_sense] - $ph_lateral^2] ];
  Test[ ph_has_exit[] && ph_returns[] > 0.02 ] {
    Warning["an order grazes the PML at some wavelength, where the error bars are too short: raise pml_length"];
  }
  Test[ ph_propagates[] ] {
    Evaluate[ $ph_along = -($ph_lateral > 0 ? $ph_vector / $ph_lateral : ph_along~{ph_incident}[]) ];
    PostOperation[ph_probe];
    Evaluate[ $ph_order = ph_outgoing[$ph_amplitudes] If (ph_n == 0 && ph_l == 0) + ph_directs[] EndIf ];
    Evaluate[ $ph_signal = ph_efficiency[$ph_order, $ph_order] ];
    PostOperation[S2N[StrCat["ph_", ph_name]]];
    If (ph_side > 0)
      Evaluate[ $ph_reflected = $ph_reflected + $ph_signal ];
    Else
      Evaluate[ $ph_transmitted = $ph_transmitted + $ph_signal ];
    EndIf
    If (ph_side > 0 && ph_n == 0 && ph_l == 0)
      Call ph_Shares;
    EndIf
  }
Return

Macro ph_Row
  Test[ Max[Re[ph_outer_eps[1]], Re[ph_outer_eps[-1]]] > index_max^2 ] {
    Error["set index_max to the greater refractive index of the media above and below the grating"];
  }
  Evaluate[ $ph_reflected = 0, $ph_transmitted = 0, $ph_sense = ph_sense~{ph_incident}[] ];
  Test[ !ph_has_exit[] ] { Error["the wave comes from a side that has no PML: change wave_angle"]; }
  ph_body = "ph_Order";  Call ph_ForOrders;
  PostOperation[ph_powers];
  Evaluate[ $ph_absorption = $ph_absorbed / (Abs[ph_area[]] * ph_vertical~{ph_incident}[]),
    $ph_signal = 1 - $ph_transmitted ];
  Evaluate[ $ph_balance = $ph_reflected + $ph_transmitted + $ph_absorption - 1 ];
  PostOperation[ph_row];
Return

Macro ph_Share
  Print[ share~{ph_mode}, OnGlobal, File "", StoreInVariable $ph_share ];
Return
