// The columns of a dipole's spectrum: the power that it gives off, over that in a uniform medium like the one around
// it.
//
// The field of a point source is infinite there, but its imaginary part is smooth, and is what the power needs.

ph_shared = "purcell";  ph_units = "";

Function { ph_is_near[] = Norm[XYZ[] - Vector[dipole_at(0), dipole_at(1), dipole_at(2)]] < $ph_spread; }

Macro ph_Emission  // of the sector ph_s
  Im[ph_dipole[] * Call ph_E;]
Return

PostProcessing { { Append; Name ph_Response; NameOfFormulation ph_Response; Quantity {
  { Name host; Value { Term { [ ph_host[$Omega] ]; In ph_Interior; } } }
  // The source spreads over the cells around it. If that reaches anything that absorbs, the power comes out too large.
  { Name spread; Value { Term { [ 6 * (ph_dimension - 1) * CellSize[] / degree ]; In ph_Interior; } } }
  { Name near_loss; Value {
    Integral { [ ph_is_near[] && Norm[eps[$Omega] * ph_1[] - Conj[Transpose[eps[$Omega] * ph_1[]]]] > 1e-6 ];
      In ph_Interior; }
    Integral { [ ph_is_near[] ]; In ph_Layer; }
    If (ph_conducts) Integral { [ ph_is_near[] ]; In ph_Conductors; } EndIf
  } }
  { Name emission; Value { Term { [ 0 For ph_s In {1:ph_sectors} + Call ph_Emission; EndFor ]; In ph_Interior; } } }
  { Name tail; Value { Term {
    [ 0 For ph_s In {1:ph_sectors} + (ph_cuts_orders && Abs[ph_order~{ph_s}] == GetForced[m_max, 0])
    * Call ph_Emission; EndFor ]; In ph_Interior; } } }
  For ph_mode In {0:ph_shares - 1}
    { Name share~{ph_mode}; Value { Term { [ ModeShare[0 For ph_s In {1:ph_sectors} + Call ph_Emission; EndFor, ph_mode]
      / (ph_k[] * $ph_reference) ]; In ph_Interior; } } }
  EndFor
} } }

PostOperation {
  { Name ph_powers; Hidden 1; NameOfPostProcessing ph_Response; Operation {
    Print[ host, Call ph_AtDipole;, File "", StoreInVariable $ph_host ];
    Print[ spread, Call ph_AtDipole;, File "", StoreInVariable $ph_spread ];
    Print[ near_loss, OnGlobal, File "", StoreInVariable $ph_near_loss ];
    Print[ emission, Call ph_AtDipole;, File "", StoreInVariable $ph_emission ];
    Print[ tail, Call ph_AtDipole;, File "", StoreInVariable $ph_tail ];
    Print[ flux, OnGlobal, File "", StoreInVariable $ph_flux ];
  } }
  { Name ph_row; Hidden 1; NameOfPostProcessing ph_Response; Operation {
    Print[ $ph_signal, RealColumn "purcell" ];
    Print[ $ph_flux / $ph_reference, RealColumn "radiated" ];
  } }
}

// The power that the pattern is measured in.
Macro ph_Reference
  PostOperation[ph_powers];
  Test[ !ph_is_clear[CompX[$ph_host] * CompY[$ph_host]] ] {
    Error["a dipole in a medium with loss gives off an infinite power"]; }
  Test[ CompZ[$ph_host] ] {
    Warning[StrCat["the medium at the dipole is anisotropic: purcell refers to an isotropic one, with its eps ",
      "along the dipole"]];
  }
  Evaluate[ $ph_reference = ph_free_emission[$ph_host, ph_k[], ph_kz_0[]] / ph_k[] ];
Return

Macro ph_Row
  Call ph_Reference;
  Evaluate[ $ph_signal = $ph_emission / (ph_k[] * $ph_reference) ];
  PostOperation[ph_row];
  Test[ $ph_near_loss > 0 ] {
    Warning["the cells at the dipole are too large for its distance from what absorbs, so purcell may be far off"];
  }
  Test[ Abs[$ph_tail] > ph_tail_bound * Abs[$ph_emission] ] { Warning[ph_tail_warning]; }
  Call ph_Shares;
Return

Macro ph_Share
  Print[ share~{ph_mode}, Call ph_AtDipole;, File "", StoreInVariable $ph_share ];
Return
