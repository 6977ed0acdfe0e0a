// Adds a PML to a box or a periodic cell that is drawn and grouped in the ordinary way, by extruding its sides.

Macro AddPml
  ph_caller = "AddPml";
  Call ph_TakeModel;
  If (!Exists(pml_thickness))  Error("AddPml: set pml_thickness");  Abort;  EndIf
  ph_pml_cells = 3;
  If (Exists(pml_cells))  ph_pml_cells = Ceil(pml_cells);  EndIf
  If (!(pml_thickness > 0 && ph_pml_cells > 0))
    Error("AddPml: pml_thickness and pml_cells must be positive");  Abort;
  EndIf
  ph_numbers() = Physical GeoEntity{ph_dim}{:};
  If (!#ph_numbers())  Error("AddPml: first give the regions their physical groups");  Abort;  EndIf
  ph_regions = #ph_numbers();
  ph_numbers() += Physical GeoEntity{ph_dim - 1}{:};
  For ph_n In {0:#ph_numbers() - 1}
    If (ph_numbers(ph_n) > 99 && (ph_n < ph_regions || ph_numbers(ph_n) < 201))
      Error("AddPml: the group %g needs a number from 1 to 99", ph_numbers(ph_n));  Abort;
    EndIf
  EndFor
  Call ph_ReadMirrors;
  For ph_a In {0:ph_dim - 1}
    Call ph_ReadEnds;
    For ph_e In {0:1}
      If (ph_ends(ph_e) && !ph_periodic(ph_a))
        Call ph_ExtrudeSide;
      EndIf
    EndFor
  EndFor
Return

// Extrudes the low side in the axis ph_a, or the high one if ph_e is 1.
Macro ph_ExtrudeSide
  ph_pieces() = GeoEntity{ph_dim}{:};
  ph_outside() = Abs(CombinedBoundary{ GeoEntity{ph_dim}{ph_pieces()}; });
  ph_box() = BoundingBox Point{PointsOf{ GeoEntity{ph_dim - 1}{ph_outside()}; }};
  ph_r = ph_row(ph_a);  ph_at = ph_box(ph_a + 3 * ph_e);
  Call ph_FindSide;
  // A side that spans the model sweeps all of it.
  ph_sum = 0;
  For ph_i In {0:#ph_found() - 1}
    ph_mass = Mass GeoEntity{ph_dim - 1}{ph_found(ph_i)};
    ph_sum += ph_mass * (ph_box(ph_a + 3) - ph_box(ph_a));
  EndFor
  For ph_i In {0:#ph_pieces() - 1}
    ph_mass = Mass GeoEntity{ph_dim}{ph_pieces(ph_i)};
    ph_sum -= (1 - 1e-6) * Abs(ph_mass);
  EndFor
  If (ph_sum < 0)
    Error(StrCat("AddPml: the model has no flat side at ", ph_axis_name(ph_a), " = %g; use BuildGeometry"), ph_at);
    Abort;
  EndIf
  ph_v() = {0, 0, 0};  ph_v(ph_a) = (2 * ph_e - 1) * pml_thickness;
  Extrude{ph_v(0), ph_v(1), ph_v(2)}{ GeoEntity{ph_dim - 1}{ph_found()}; Layers{ph_pml_cells}; Recombine; }
  ph_made() = GeoEntity{ph_dim}{:};
  ph_made() -= ph_pieces();
  For ph_d In {ph_dim:ph_dim - 1:-1}
    ph_numbers() = Physical GeoEntity{ph_d}{:};
    For ph_n In {0:#ph_numbers() - 1}
      Call ph_ContinueGroup;
    EndFor
    ph_made() = Unique(Abs(Boundary{ GeoEntity{ph_d}{ph_made()}; }));
  EndFor
  ph_outside() = Abs(CombinedBoundary{ GeoEntity{ph_dim}{:}; });  ph_at += ph_v(ph_a);
  Call ph_FindSide;
  ph_d = ph_dim - 1;  ph_number = 220;
  Call ph_AddToGroup;
Return

// Gives a number to those of ph_made() that continue the group ph_numbers(ph_n), of dimension ph_d.
Macro ph_ContinueGroup
  ph_number = ph_numbers(ph_n);  ph_own() = {};  ph_found() = {};
  ph_items() = Physical GeoEntity{ph_d}{ph_number};
  For ph_i In {0:#ph_items() - 1}
    ph_p() = CenterOfMass GeoEntity{ph_d}{ph_items(ph_i)};
    If ((2 * ph_e - 1) * (ph_at - ph_p(ph_a)) > ph_tiny)
      ph_own() += Abs(Boundary{ GeoEntity{ph_d}{ph_items(ph_i)}; });
    EndIf
  EndFor
  For ph_i In {0:#ph_made() - 1}
    ph_p() = CenterOfMass GeoEntity{ph_d}{ph_made(ph_i)};
    ph_others() = ph_own();
    ph_others() -= Abs(Boundary{ GeoEntity{ph_d}{ph_made(ph_i)}; });
    If (#ph_others() < #ph_own() && Abs(ph_p(ph_a) - ph_at - ph_v(ph_a) / 2) < ph_tiny)
      ph_found() += ph_made(ph_i);
    EndIf
  EndFor
  If (ph_number < 100)  ph_number += 100;  EndIf
  Call ph_AddToGroup;
Return

Macro ph_AddToGroup
  ph_all() = Physical GeoEntity{ph_d}{:};
  ph_others() = ph_all();
  ph_others() -= ph_number;
  If (#ph_others() < #ph_all())
    Physical GeoEntity{ph_d}(ph_number) += {ph_found()};
  ElseIf (#ph_found())
    Physical GeoEntity{ph_d}(ph_number) = {ph_found()};
  EndIf
Return
