// Cuts the domain into ph_pieces() along every outline, in one Boolean operation. The shapes themselves stay, as
// ph_stencils~{k}(), so that Painting.geo can tell which pieces they cover.

// The stencils of a periodic model are all those translates of a shape that meet the cell. One that only touches it
// counts too: it leaves the same marks on one side as its twin does on the other.
Macro ph_RepeatShapes
  If (ph_periods)
    ph_margin = 1e-4 * ph_extent;
    Call ph_DrawFrame;
  EndIf
  For ph_k In {0:ph_count - 1}
    ph_stencils~{ph_k}() = {};
    For ph_i In {0:#ph_drawn~{ph_k}() - 1}
      ph_shape = ph_drawn~{ph_k}(ph_i);  ph_d = ph_drawn_dim(ph_k);
      If (ph_periods)
        Call ph_RepeatShape;
      Else
        ph_stencils~{ph_k}() += ph_shape;
      EndIf
    EndFor
  EndFor
Return

Macro ph_RepeatShape
  ph_box() = BoundingBox GeoEntity{ph_d}{ph_shape};
  ph_first() = {0, 0, 0};  ph_last() = {0, 0, 0};
  For ph_r In {0:ph_periods - 1}
    ph_least = 0;  ph_most = 0;
    For ph_a In {0:2}
      ph_least += Min(ph_dual~{ph_r}(ph_a) * ph_box(ph_a), ph_dual~{ph_r}(ph_a) * ph_box(ph_a + 3));
      ph_most += Max(ph_dual~{ph_r}(ph_a) * ph_box(ph_a), ph_dual~{ph_r}(ph_a) * ph_box(ph_a + 3));
    EndFor
    If (ph_most - ph_least > 10)
      Error("BuildGeometry: a shape of region %g spans more than ten periods; draw one period of it", ph_region(ph_k));
      Abort;
    EndIf
    ph_first(ph_r) = Ceil(ph_from(ph_r) - ph_most - 1e-6);  ph_last(ph_r) = Floor(ph_to(ph_r) - ph_least + 1e-6);
  EndFor
  For ph_n0 In {ph_first(0):ph_last(0)}
    For ph_n1 In {ph_first(1):ph_last(1)}
      For ph_n2 In {ph_first(2):ph_last(2)}
        ph_t() = {ph_n0, ph_n1, ph_n2};
        Call ph_FromBasis;
        ph_copy() = Translate{ph_p(0), ph_p(1), ph_p(2)}{ Duplicata{ GeoEntity{ph_d}{ph_shape}; } };
        ph_one() = ph_copy();  ph_one_dim = ph_d;  ph_two() = {ph_frame};  ph_two_dim = ph_dim;
        Call ph_Intersect;
        If (#ph_made())  ph_stencils~{ph_k}() += ph_copy();  EndIf
      EndFor
    EndFor
  EndFor
Return

// Sets ph_heights(), in rising order, to the ends of the domain and of its PML, and the surfaces of layers in between.
// If heights repeat, ph_rise is their period.
Macro ph_FindHeights
  ph_r = ph_row(ph_up);
  ph_rise = ph_periodic(ph_up) ? Abs(ph_basis~{ph_r}(ph_up)) : 0;
  ph_floor = ph_from(ph_r);  ph_ceiling = ph_to(ph_r);
  If (ph_rise)  ph_floor = ph_mirror(ph_up) ? 0 : -ph_rise / 2;  ph_ceiling = ph_rise / 2;  EndIf
  ph_heights() = Unique(List[{ph_floor, Max(ph_floor, ph_low(ph_up)), Min(ph_ceiling, ph_high(ph_up)), ph_ceiling}]);
  For ph_k In {0:ph_count - 1}
    If (ph_kind(ph_k) == ph_LAYER)
      If (ph_periodic(ph_up) > 1)
        Error("BuildGeometry: with layers, only one lattice vector may point up or down");  Abort;
      ElseIf (ph_rise && ph_top(ph_k) - ph_bottom(ph_k) > ph_rise + ph_tiny)
        Error("BuildGeometry: the layer of region %g is thicker than the period", ph_region(ph_k));  Abort;
      EndIf
      For ph_i In {0:1}
        ph_at = ph_i ? ph_top(ph_k) : ph_bottom(ph_k);
        If (ph_rise)  ph_at -= ph_rise * Round(ph_at / ph_rise);  EndIf
        Call ph_CutAtHeight;
      EndFor
    EndIf
  EndFor
Return

// Adds the height ph_at, and its knife, if it is new and inside the domain.
Macro ph_CutAtHeight
  ph_new = ph_at > ph_floor && ph_at < ph_ceiling;
  For ph_h In {0:#ph_heights() - 1}
    If (Abs(ph_heights(ph_h) - ph_at) < ph_tiny)  ph_new = 0;  EndIf
  EndFor
  If (ph_new)
    ph_heights() += ph_at;  ph_heights() = Unique(ph_heights());  ph_a = ph_up;
    Call ph_DrawKnife;
  EndIf
Return

Macro ph_Cut
  ph_pieces() = ph_blanks();
  For ph_k In {0:ph_count - 1}
    For ph_i In {0:#ph_stencils~{ph_k}() - 1}
      ph_copy() = Duplicata{ GeoEntity{ph_drawn_dim(ph_k)}{ph_stencils~{ph_k}(ph_i)}; };
      If (ph_kind(ph_k) == ph_SHEET)  ph_knives() += ph_copy();  Else  ph_pieces() += ph_copy();  EndIf
    EndFor
  EndFor
  Call ph_Fragment;
Return

// Cuts ph_pieces() by each other and by ph_knives(), and makes them share their faces.
Macro ph_Fragment
  ph_others() = GeoEntity{ph_dim}{:};
  ph_others() -= ph_pieces();
  If (#ph_pieces() + #ph_knives() > 1)
    BooleanFragments{ GeoEntity{ph_dim}{ph_pieces()}; Delete; }{ GeoEntity{ph_dim - 1}{ph_knives()}; Delete; }
  EndIf
  ph_pieces() = GeoEntity{ph_dim}{:};
  ph_pieces() -= ph_others();
  ph_knives() = {};
Return

// Deletes all but the pieces, the stencils and their parts. OpenCASCADE keeps what is embedded in a piece.
Macro ph_Sweep
  ph_keep() = ph_pieces();
  For ph_d In {ph_dim:1:-1}
    For ph_k In {0:ph_count - 1}
      If (ph_drawn_dim(ph_k) == ph_d)  ph_keep() += ph_stencils~{ph_k}();  EndIf
    EndFor
    ph_scrap~{ph_d}() = GeoEntity{ph_d}{:};
    ph_scrap~{ph_d}() -= ph_keep();
    ph_keep() = Unique(Abs(Boundary{ GeoEntity{ph_d}{ph_keep()}; }));
  EndFor
  ph_scrap_0() = Point{:};
  ph_scrap_0() -= ph_keep();
  If (ph_dim == 2)  ph_scrap_3() = {};  EndIf
  // If OpenCASCADE deleted nothing, Gmsh would go on to delete the embedded entities from its own model.
  ph_point = newp;  Point(ph_point) = {0, 0, 0};
  Delete{ Volume{ph_scrap_3()}; Surface{ph_scrap_2()}; Curve{ph_scrap_1()}; Point{ph_scrap_0(), ph_point}; }
Return
