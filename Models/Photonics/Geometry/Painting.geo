// Tells which declaration each piece belongs to. A piece is wholly in or out of each shape, so one point decides.

// Drops the pieces outside the domain. For the others it sets ph_owner(i), and ph_absorbs(i) if they are in the PML.
Macro ph_Paint
  ph_all() = ph_pieces();
  ph_pieces() = {};  ph_probes() = {};  ph_absorbs() = {};  ph_owner() = {};
  For ph_i In {0:#ph_all() - 1}
    ph_piece = ph_all(ph_i);
    ph_p() = CenterOfMass GeoEntity{ph_dim}{ph_piece};
    Call ph_Locate;
    If (ph_in_domain)
      Call ph_FindInside;
      Call ph_Locate;
    EndIf
    If (ph_in_domain)
      ph_point = newp;  Point(ph_point) = {ph_p(0), ph_p(1), ph_p(2)};
      ph_pieces() += ph_piece;  ph_probes() += ph_point;  ph_absorbs() += ph_in_pml;  ph_owner() += ph_background;
    EndIf
  EndFor
  For ph_k In {0:ph_count - 1}
    If (ph_kind(ph_k) == ph_LAYER)
      For ph_i In {0:#ph_pieces() - 1}
        ph_p() = Point{ph_probes(ph_i)};
        ph_at = ph_p(ph_up);
        If (ph_rise)  ph_at -= ph_rise * Floor((ph_at - ph_bottom(ph_k)) / ph_rise);  EndIf
        If (ph_at > ph_bottom(ph_k) && ph_at < ph_top(ph_k))  ph_owner(ph_i) = ph_k;  EndIf
      EndFor
    ElseIf (ph_kind(ph_k) != ph_SHEET)
      Call ph_PaintShape;
    EndIf
  EndFor
  For ph_i In {0:#ph_pieces() - 1}
    If (ph_owner(ph_i) < 0)
      ph_p() = Point{ph_probes(ph_i)};
      Error("BuildGeometry: nothing covers the point (%g, %g, %g); call AddBackground", ph_p());  Abort;
    EndIf
  EndFor
  Call ph_Sweep;
Return

Macro ph_PaintShape
  For ph_j In {0:#ph_stencils~{ph_k}() - 1}
    ph_one() = ph_probes();  ph_one_dim = 0;  ph_two() = {ph_stencils~{ph_k}(ph_j)};  ph_two_dim = ph_dim;
    Call ph_Intersect;
    For ph_m In {0:#ph_made() - 1}
      ph_q() = Point{ph_made(ph_m)};
      For ph_i In {0:#ph_pieces() - 1}
        ph_p() = Point{ph_probes(ph_i)};
        If (ph_p(0) == ph_q(0) && ph_p(1) == ph_q(1) && ph_p(2) == ph_q(2))  ph_owner(ph_i) = ph_k;  EndIf
      EndFor
    EndFor
  EndFor
Return

// Sets ph_candidates() to the faces of the pieces, with those that are embedded in them.
Macro ph_ListFaces
  ph_candidates() = GeoEntity{ph_dim - 1}{:};
  For ph_k In {0:ph_count - 1}
    If (ph_kind(ph_k) == ph_SHEET)
      ph_candidates() -= ph_stencils~{ph_k}();
    ElseIf (#ph_stencils~{ph_k}())
      ph_candidates() -= Abs(Boundary{ GeoEntity{ph_dim}{ph_stencils~{ph_k}()}; });
    EndIf
  EndFor
Return

// Sets ph_faces~{k}() for each metal, and ph_metal_faces() for all, to the faces on which they meet a dielectric.
Macro ph_FindMetalFaces
  ph_clear() = {};  ph_metal_faces() = {};
  For ph_i In {0:#ph_pieces() - 1}
    If (ph_index(ph_owner(ph_i)))  ph_clear() += ph_pieces(ph_i);  EndIf
  EndFor
  ph_clear() = Abs(CombinedBoundary{ GeoEntity{ph_dim}{ph_clear()}; });
  For ph_k In {0:ph_count - 1}
    ph_faces~{ph_k}() = {};
  EndFor
  For ph_i In {0:#ph_pieces() - 1}
    If (ph_skin(ph_owner(ph_i)))
      ph_own() = Abs(Boundary{ GeoEntity{ph_dim}{ph_pieces(ph_i)}; });
      ph_others() = ph_own();
      ph_others() -= ph_clear();
      ph_own() -= ph_others();
      ph_faces~{ph_owner(ph_i)}() += ph_own();  ph_metal_faces() += ph_own();
    EndIf
  EndFor
Return

// Sets ph_faces~{k}() to the faces of the pieces that lie on the sheet k, and lets go of the stencils.
Macro ph_FindSheets
  Call ph_ListFaces;
  For ph_k In {ph_count - 1:0:-1}
    For ph_j In {0:(ph_kind(ph_k) == ph_SHEET) * #ph_stencils~{ph_k}() - 1}
      ph_shape = ph_stencils~{ph_k}(ph_j);
      ph_box() = BoundingBox GeoEntity{ph_dim - 1}{ph_shape};
      For ph_i In {0:#ph_candidates() - 1}
        ph_p() = CenterOfMass GeoEntity{ph_dim - 1}{ph_candidates(ph_i)};
        If (ph_p(0) > ph_box(0) - ph_tiny && ph_p(1) > ph_box(1) - ph_tiny && ph_p(2) > ph_box(2) - ph_tiny &&
            ph_p(0) < ph_box(3) + ph_tiny && ph_p(1) < ph_box(4) + ph_tiny && ph_p(2) < ph_box(5) + ph_tiny)
          ph_one() = {ph_candidates(ph_i)};  ph_one_dim = ph_dim - 1;  ph_two() = {ph_shape};  ph_two_dim = ph_dim - 1;
          Call ph_Intersect;
          If (#ph_made())  ph_faces~{ph_k}() += ph_candidates(ph_i);  EndIf
        EndIf
      EndFor
      ph_candidates() -= ph_faces~{ph_k}();
    EndFor
    ph_stencils~{ph_k}() = {};
  EndFor
Return

// Sets ph_parts~{k}() and ph_pml_parts~{k}() to the pieces of each material, or to the faces of each sheet or hole,
// outside the PML and in it. Deletes the pieces of holes, and sets ph_outside() to the faces around the domain.
Macro ph_OpenHoles
  ph_outside() = Abs(CombinedBoundary{ GeoEntity{ph_dim}{ph_pieces()}; });
  For ph_k In {0:ph_count - 1}
    ph_parts~{ph_k}() = {};  ph_pml_parts~{ph_k}() = {};
  EndFor
  ph_all() = ph_pieces();  ph_pieces() = {};
  For ph_i In {0:#ph_all() - 1}
    ph_k = ph_owner(ph_i);
    If (ph_absorbs(ph_i))  ph_pml_parts~{ph_k}() += ph_all(ph_i);  Else  ph_parts~{ph_k}() += ph_all(ph_i);  EndIf
    If (ph_kind(ph_k) != ph_HOLE)  ph_pieces() += ph_all(ph_i);  EndIf
  EndFor
  If (!#ph_pieces())  Error("BuildGeometry: the holes leave nothing of the domain");  Abort;  EndIf
  For ph_k In {0:ph_count - 1}
    If (ph_kind(ph_k) == ph_HOLE)
      ph_faces~{ph_k}() = Unique(Abs(Boundary{ GeoEntity{ph_dim}{ph_parts~{ph_k}(), ph_pml_parts~{ph_k}()}; }));
    EndIf
  EndFor
  ph_gone() = GeoEntity{ph_dim - 1}{:};
  Call ph_Sweep;
  ph_gone() -= GeoEntity{ph_dim - 1}{:};
  ph_outside() -= ph_gone();
  ph_walls() = {};
  For ph_k In {0:ph_count - 1}
    If (ph_kind(ph_k) >= ph_HOLE)
      ph_faces~{ph_k}() -= ph_gone();
      If (ph_kind(ph_k) == ph_HOLE)  ph_walls() += ph_faces~{ph_k}();  EndIf
      Call ph_SortFaces;
    EndIf
  EndFor
Return

// A face is in the PML if its centre or one of its vertices is.
Macro ph_SortFaces
  ph_parts~{ph_k}() = {};  ph_pml_parts~{ph_k}() = {};
  For ph_i In {0:#ph_faces~{ph_k}() - 1}
    ph_face = ph_faces~{ph_k}(ph_i);
    ph_p() = CenterOfMass GeoEntity{ph_dim - 1}{ph_face};
    Call ph_Locate;
    ph_any = ph_in_pml;
    ph_points() = PointsOf{ GeoEntity{ph_dim - 1}{ph_face}; };
    For ph_j In {0:#ph_points() - 1}
      ph_p() = Point{ph_points(ph_j)};
      Call ph_Locate;
      ph_any = ph_any || ph_in_pml;
    EndFor
    If (ph_any)  ph_pml_parts~{ph_k}() += ph_face;  Else  ph_parts~{ph_k}() += ph_face;  EndIf
  EndFor
Return
