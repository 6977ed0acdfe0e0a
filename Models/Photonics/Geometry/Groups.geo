// The physical groups of the regions, and of the sides of the domain.

Macro ph_MakeGroups
  ph_numbers() = Unique(ph_region());
  For ph_n In {0:#ph_numbers() - 1}
    ph_inner() = {};  ph_outer() = {};  ph_needed = 0;
    For ph_k In {0:ph_count - 1}
      If (ph_region(ph_k) == ph_numbers(ph_n))
        ph_inner() += ph_parts~{ph_k}();  ph_outer() += ph_pml_parts~{ph_k}();
        ph_d = ph_dim - (ph_kind(ph_k) >= ph_HOLE);
        ph_needed = ph_needed || ph_k != ph_background;
      EndIf
    EndFor
    If (ph_needed && !#ph_inner() && !#ph_outer())
      Error("BuildGeometry: nothing is left of region %g: it is outside the domain, or covered by what follows it",
            ph_numbers(ph_n));  Abort;
    EndIf
    If (#ph_inner())  Physical GeoEntity{ph_d}(ph_numbers(ph_n)) = {Unique(ph_inner())};  EndIf
    If (#ph_outer())  Physical GeoEntity{ph_d}(ph_numbers(ph_n) + 100) = {Unique(ph_outer())};  EndIf
  EndFor

  For ph_a In {0:ph_dim - 1}
    If (ph_mirror(ph_a))
      ph_r = ph_row(ph_a);  ph_at = ph_from(ph_r);
      Call ph_FindSide;
      ph_inner() = ph_found();
      If (ph_periodic(ph_a))
        ph_at = ph_to(ph_r);
        Call ph_FindSide;
        ph_inner() += ph_found();
      EndIf
      ph_number = (ph_revolution && !ph_a) ? 210 : 211 + ph_a;
      If (#ph_inner())  Physical GeoEntity{ph_dim - 1}(ph_number) = {ph_inner()};  EndIf
      ph_outside() -= ph_inner();
    EndIf
  EndFor
  Call ph_FindExtruded;
  ph_untied() = {};
  For ph_r In {0:ph_periods - 1}
    If (ph_to(ph_r) - ph_from(ph_r) == 1)
      ph_side = ph_from(ph_r);
      Call ph_MatchPair;
    EndIf
  EndFor
  Call ph_TieStacks;
  If (#ph_outside())  Physical GeoEntity{ph_dim - 1}(220) = {ph_outside()};  EndIf
Return
