// The domain and its PML. Each axis is periodic, or has a range, or is one of those in which the domain is round.
//
// Without its PML, the domain is from ph_low(axis) to ph_high(axis), and within ph_radius. With it, it is from
// ph_from(r) to ph_to(r) in the basis of Lattice.geo, and within ph_outer_radius.

Macro ph_ReadDomain
  ph_pml = ph_pml_cells * ph_open_size;
  If (Exists(pml_thickness))  ph_pml = pml_thickness;  EndIf
  If (!(ph_pml >= 0))  Error("BuildGeometry: pml_thickness must not be negative");  Abort;  EndIf
  Call ph_ReadMirrors;
  ph_radius = 0;  ph_outer_radius = 0;  ph_round() = {0, 0, 0};
  If (Exists(domain_radius))
    If (!(domain_radius > 0))  Error("BuildGeometry: domain_radius must be positive");  Abort;  EndIf
    ph_radius = domain_radius;  ph_outer_radius = ph_radius + ph_pml;
    If (Exists(pml_radial))  ph_outer_radius = ph_radius + (pml_radial != 0) * ph_pml;  EndIf
  ElseIf (Exists(pml_radial))
    Error("BuildGeometry: pml_radial needs domain_radius");  Abort;
  EndIf
  ph_low() = {-ph_huge, -ph_huge, -ph_huge};  ph_high() = -ph_low();
  ph_from() = {-0.5, -0.5, -0.5};  ph_to() = -ph_from();
  For ph_a In {0:2}
    Call ph_ReadAxis;
  EndFor
  If (ph_radius && ph_round(0) + ph_round(1) + ph_round(2) < 2)
    Error("BuildGeometry: domain_radius needs two axes that have neither a range nor a period");  Abort;
  EndIf
Return

Macro ph_ReadMirrors
  ph_mirror() = {0, 0, 0};  ph_revolution = 0;
  If (Exists(mirror_x))  ph_mirror(0) = mirror_x != 0;  EndIf
  If (Exists(mirror_y))  ph_mirror(1) = mirror_y != 0;  EndIf
  If (Exists(mirror_z))  ph_mirror(2) = mirror_z != 0;  EndIf
  If (Exists(revolution))  ph_revolution = revolution != 0;  EndIf
  If (ph_dim == 2 && ph_mirror(2))  Error(StrCat(ph_caller, ": mirror_z needs a model in 3D"));  Abort;  EndIf
  If (ph_revolution && (ph_dim == 3 || ph_mirror(0) || ph_periodic(0)))
    Error(StrCat(ph_caller, ": a body of revolution is drawn in 2D, with neither a mirror nor a period in x"));  Abort;
  EndIf
  If (ph_revolution)  ph_mirror(0) = 1;  EndIf
Return

// Sets ph_ends() to whether each end of the axis ph_a has a PML, ph_given if the user says so, and ph_name.
Macro ph_ReadEnds
  ph_ends() = {1, 1};  ph_given = 0;  ph_name = Str(ph_axis_name(ph_a));
  If (ph_a == 0 && Exists(pml_x))  ph_ends() = pml_x();  ph_given = 1;  EndIf
  If (ph_a == 1 && Exists(pml_y))  ph_ends() = pml_y();  ph_given = 1;  EndIf
  If (ph_a == 2 && Exists(pml_z))  ph_ends() = pml_z();  ph_given = 1;  EndIf
  If (#ph_ends() != 2)  ph_ends() = {-1, -1};  EndIf
  If (ph_ends(0) != (ph_ends(0) != 0) || ph_ends(1) != (ph_ends(1) != 0))
    Error(StrCat(ph_caller, ": pml_", ph_name, "() must have a 0 or a 1 for each end, as in {0, 1}"));  Abort;
  EndIf
  If (ph_mirror(ph_a))  ph_ends(0) = 0;  EndIf
Return

Macro ph_ReadAxis
  ph_range() = {};  ph_r = ph_row(ph_a);
  If (ph_a == 0 && Exists(domain_x))  ph_range() = domain_x();  EndIf
  If (ph_a == 1 && Exists(domain_y))  ph_range() = domain_y();  EndIf
  If (ph_a == 2 && Exists(domain_z))  ph_range() = domain_z();  EndIf
  Call ph_ReadEnds;
  If (ph_given && !#ph_range())
    Error(StrCat("BuildGeometry: pml_", ph_name, "() needs domain_", ph_name, "()"));  Abort;
  EndIf

  If (ph_periodic(ph_a))
    If (#ph_range())
      Error(StrCat("BuildGeometry: the model is periodic in ", ph_name, ", so it takes no domain_", ph_name, "()"));
      Abort;
    EndIf
    If (ph_mirror(ph_a))
      If (ph_periodic(ph_a) > 1 || Abs(ph_basis~{ph_r}(ph_a)) < (1 - 1e-12) * ph_period(ph_r))
        Error(StrCat("BuildGeometry: mirror_", ph_name, " needs one lattice vector along ", ph_name,
                     ", and the others at right angles to it"));  Abort;
      EndIf
      If (ph_basis~{ph_r}(ph_a) > 0)  ph_from(ph_r) = 0;  Else  ph_to(ph_r) = 0;  EndIf
    EndIf
  ElseIf (#ph_range())
    Call ph_TakeRange;
  ElseIf (ph_a < ph_dim)
    If (!ph_radius)
      Error(StrCat("BuildGeometry: set domain_", ph_name, "() = {from, to}, domain_radius or a lattice vector"));
      Abort;
    EndIf
    ph_round(ph_a) = 1;
    ph_to(ph_r) = 1.25 * ph_outer_radius;  ph_from(ph_r) = ph_mirror(ph_a) ? 0 : -ph_to(ph_r);
  EndIf
Return

Macro ph_TakeRange
  ph_about = StrCat("BuildGeometry: domain_", ph_name, "() must ");
  If (#ph_range() != 2)  Error(StrCat(ph_about, "be {from, to}"));  Abort;  EndIf
  If (!(ph_range(0) < ph_range(1)))  Error(StrCat(ph_about, "go from low to high"));  Abort;  EndIf
  If (ph_mirror(ph_a) && (ph_range(0) > 0 || ph_range(1) <= 0))
    Error(StrCat(ph_about, "reach from the mirror or the axis, at 0, to its positive side"));  Abort;
  EndIf
  If (ph_mirror(ph_a))  ph_range(0) = 0;  EndIf
  ph_low(ph_a) = ph_range(0);  ph_from(ph_r) = ph_range(0) - ph_ends(0) * ph_pml;
  ph_high(ph_a) = ph_range(1);  ph_to(ph_r) = ph_range(1) + ph_ends(1) * ph_pml;
Return

// Sets ph_in_domain, which includes the PML, and ph_in_pml, for the point ph_p().
Macro ph_Locate
  Call ph_ToBasis;
  ph_reach = Hypot(ph_round(0) * ph_p(0), Hypot(ph_round(1) * ph_p(1), ph_round(2) * ph_p(2)));
  ph_in_domain = ph_reach <= ph_outer_radius && ph_t(0) > ph_from(0) && ph_t(0) < ph_to(0) &&
                 ph_t(1) > ph_from(1) && ph_t(1) < ph_to(1) && ph_t(2) > ph_from(2) && ph_t(2) < ph_to(2);
  ph_in_pml = ph_reach > ph_radius + ph_tiny ||
              ph_p(0) < ph_low(0) - ph_tiny || ph_p(1) < ph_low(1) - ph_tiny || ph_p(2) < ph_low(2) - ph_tiny ||
              ph_p(0) > ph_high(0) + ph_tiny || ph_p(1) > ph_high(1) + ph_tiny || ph_p(2) > ph_high(2) + ph_tiny;
Return

// Sets ph_frame to the box or cell, wider by ph_margin. Extrusion makes its opposite sides exact translates.
Macro ph_DrawFrame
  ph_t() = {0, 0, 0};
  For ph_r In {0:ph_dim - 1}
    ph_t(ph_r) = ph_from(ph_r) - ph_margin / ph_period(ph_r);
  EndFor
  Call ph_FromBasis;
  ph_frame = newp;  Point(ph_frame) = {ph_p(0), ph_p(1), ph_p(2)};
  For ph_r In {0:ph_dim - 1}
    ph_span = ph_to(ph_r) - ph_from(ph_r) + 2 * ph_margin / ph_period(ph_r);
    ph_v() = ph_basis~{ph_r}();
    ph_made() = Extrude{ph_span * ph_v(0), ph_span * ph_v(1), ph_span * ph_v(2)}{ GeoEntity{ph_r}{ph_frame}; };
    ph_frame = ph_made(1);
  EndFor
Return

// Sets ph_ball to the disc, ball or cylinder of radius ph_reach.
Macro ph_DrawRound
  If (ph_dim == 2)
    ph_ball = news;  Disk(ph_ball) = {0, 0, 0, ph_reach};
  ElseIf (ph_round(0) && ph_round(1) && ph_round(2))
    ph_ball = newv;  Sphere(ph_ball) = {0, 0, 0, ph_reach};
  Else
    ph_a = !ph_round(1) + 2 * !ph_round(2);
    ph_u() = {0, 0, 0};  ph_u(ph_a) = ph_bounds(ph_a) - ph_reach;
    ph_v() = {0, 0, 0};  ph_v(ph_a) = ph_bounds(ph_a + 3) + ph_reach - ph_u(ph_a);
    ph_ball = newv;  Cylinder(ph_ball) = {ph_u(), ph_v(), ph_reach};
  EndIf
Return

// Draws a line or a plane, through the whole domain, on which the coordinate ph_a is ph_at. Adds it to ph_knives().
Macro ph_DrawKnife
  ph_u() = {ph_bounds(0) - ph_extent / 7, ph_bounds(1) - ph_extent / 7, (ph_dim == 3) * (ph_bounds(2) - ph_extent / 7)};
  ph_u(ph_a) = ph_at;
  ph_knife = newp;  Point(ph_knife) = {ph_u(0), ph_u(1), ph_u(2)};
  For ph_d In {1:ph_dim - 1}
    ph_v() = {0, 0, 0};  ph_v((ph_a + ph_d) % ph_dim) = 1.3 * ph_extent;
    ph_made() = Extrude{ph_v(0), ph_v(1), ph_v(2)}{ GeoEntity{ph_d - 1}{ph_knife}; };
    ph_knife = ph_made(1);
  EndFor
  ph_knives() += ph_knife;
Return

// Draws ph_blanks() and ph_knives(), which together part the domain from its PML, and the PML from its corners.
// Sets ph_bounds(), the largest side ph_extent of that box, and the distance ph_tiny within which places are the same.
Macro ph_DrawDomain
  ph_extent = 0;
  For ph_r In {0:ph_dim - 1}
    ph_extent = Max(ph_extent, (ph_to(ph_r) - ph_from(ph_r)) * ph_period(ph_r));
  EndFor
  If (ph_extent < 1e-3)
    Error("BuildGeometry: the domain is too small for OpenCASCADE; draw it in nanometres or micrometres");  Abort;
  EndIf
  ph_margin = 0;
  Call ph_DrawFrame;
  ph_blanks() = {ph_frame};  ph_knives() = {};
  ph_bounds() = BoundingBox GeoEntity{ph_dim}{ph_frame};
  ph_extent = Max(ph_bounds(3) - ph_bounds(0), Max(ph_bounds(4) - ph_bounds(1), ph_bounds(5) - ph_bounds(2)));
  ph_tiny = 1e-8 * ph_extent + 3e-7;  // OpenCASCADE widens its boxes by 1e-7
  If (ph_radius)
    ph_reach = ph_outer_radius;
    Call ph_DrawRound;
    ph_blanks() = BooleanIntersection{ GeoEntity{ph_dim}{ph_frame}; Delete; }{ GeoEntity{ph_dim}{ph_ball}; Delete; };
    If (ph_outer_radius > ph_radius)
      ph_reach = ph_radius;
      Call ph_DrawRound;
      ph_blanks() += ph_ball;
    EndIf
  EndIf
  For ph_a In {0:ph_dim - 1}
    If (ph_low(ph_a) > ph_from(ph_row(ph_a)))
      ph_at = ph_low(ph_a);
      Call ph_DrawKnife;
    EndIf
    If (ph_high(ph_a) < ph_to(ph_row(ph_a)))
      ph_at = ph_high(ph_a);
      Call ph_DrawKnife;
    EndIf
  EndFor
Return
