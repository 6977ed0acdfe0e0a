// The lattice, and the matching of a cell's opposite sides.

ph_axis_name() = Str("x", "y", "z");

// Matches the sides of a cell that is drawn in the ordinary way, and gives them their groups.
Macro MatchSides
  ph_caller = "MatchSides";
  Call ph_TakeModel;
  If (!ph_periods)  Error("MatchSides: set lattice_1() = {x, y, z}");  Abort;  EndIf
  ph_outside() = Abs(CombinedBoundary{ GeoEntity{ph_dim}{ph_pieces()}; });  ph_extruded() = {};
  For ph_r In {0:ph_periods - 1}
    ph_side = 1e22;
    For ph_i In {0:#ph_outside() - 1}
      ph_p() = CenterOfMass GeoEntity{ph_dim - 1}{ph_outside(ph_i)};
      Call ph_ToBasis;
      ph_side = Min(ph_side, ph_t(ph_r));
    EndFor
    Call ph_MatchPair;
  EndFor
Return

// Sets ph_pieces(), ph_dim, ph_tiny and the lattice for a model that is drawn in the ordinary way.
Macro ph_TakeModel
  If (ph_count)  Error(StrCat(ph_caller, ": BuildGeometry does this for the shapes that are declared"));  Abort;  EndIf
  ph_pieces() = Volume{:};  ph_dim = 3;
  If (!#ph_pieces())  ph_pieces() = Surface{:};  ph_dim = 2;  EndIf
  If (!#ph_pieces())  Error(StrCat(ph_caller, ": first draw the model"));  Abort;  EndIf
  Call ph_ReadLattice;
  ph_box() = BoundingBox GeoEntity{ph_dim}{ph_pieces()};
  ph_tiny = 3e-7 + 1e-8 * Hypot(ph_box(3) - ph_box(0), Hypot(ph_box(4) - ph_box(1), ph_box(5) - ph_box(2)));
Return

// Sets ph_periods, and ph_periodic(axis) to how many lattice vectors have a part along an axis. The vectors
// ph_basis~{0 to 2}() are those of the lattice, and then the unit vectors of the other axes; ph_row(axis) is the last
// with a part along an axis. ph_dual~{r}() is the dual basis.
Macro ph_ReadLattice
  ph_periods = 0;  ph_periodic() = {0, 0, 0};  ph_row() = {0, 0, 0};
  For ph_r In {0:2}
    If (Exists(lattice~{ph_r + 1}))
      ph_about = Sprintf(StrCat(ph_caller, ": lattice_%g() "), ph_r + 1);
      If (ph_periods != ph_r)  Error(StrCat(ph_about, "needs lattice_%g()"), ph_r);  Abort;  EndIf
      If (#lattice~{ph_r + 1}() != 3)  Error(StrCat(ph_about, "must be {x, y, z}"));  Abort;  EndIf
      ph_basis~{ph_r}() = lattice~{ph_r + 1}();
      ph_period(ph_r) = Hypot(ph_basis~{ph_r}(0), Hypot(ph_basis~{ph_r}(1), ph_basis~{ph_r}(2)));
      If (!(ph_period(ph_r) > 0))  Error(StrCat(ph_about, "is zero"));  Abort;  EndIf
      For ph_a In {0:2}
        If (Abs(ph_basis~{ph_r}(ph_a)) > 1e-12 * ph_period(ph_r))
          ph_periodic(ph_a) += 1;  ph_row(ph_a) = ph_r;
        EndIf
      EndFor
      If (ph_dim == 2 && ph_periodic(2))  Error(StrCat(ph_about, "must have z = 0 in 2D"));  Abort;  EndIf
      ph_periods += 1;
    EndIf
  EndFor
  If ((ph_periodic(0) > 0) + (ph_periodic(1) > 0) + (ph_periodic(2) > 0) > ph_periods)
    Error(StrCat(ph_caller, ": one lattice vector must lie along an axis, and two in the plane of two axes"));  Abort;
  EndIf
  ph_r = ph_periods;
  For ph_a In {0:2}
    If (!ph_periodic(ph_a) && ph_r < 3)
      ph_basis~{ph_r}() = {ph_a == 0, ph_a == 1, ph_a == 2};  ph_period(ph_r) = 1;  ph_row(ph_a) = ph_r;
      ph_r += 1;
    EndIf
  EndFor
  For ph_r In {0:2}
    ph_u() = ph_basis~{(ph_r + 1) % 3}();  ph_v() = ph_basis~{(ph_r + 2) % 3}();
    ph_w() = {ph_u(1) * ph_v(2) - ph_u(2) * ph_v(1), ph_u(2) * ph_v(0) - ph_u(0) * ph_v(2),
              ph_u(0) * ph_v(1) - ph_u(1) * ph_v(0)};
    ph_volume = ph_w(0) * ph_basis~{ph_r}(0) + ph_w(1) * ph_basis~{ph_r}(1) + ph_w(2) * ph_basis~{ph_r}(2);
    If (Abs(ph_volume) < 1e-6 * ph_period(0) * ph_period(1) * ph_period(2))
      Error(StrCat(ph_caller, ": the lattice vectors are not independent"));  Abort;
    EndIf
    ph_dual~{ph_r}() = {ph_w(0) / ph_volume, ph_w(1) / ph_volume, ph_w(2) / ph_volume};
  EndFor
Return

// Sets ph_t() to the coordinates of the point ph_p() in the basis.
Macro ph_ToBasis
  ph_t() = {ph_dual_0(0) * ph_p(0) + ph_dual_0(1) * ph_p(1) + ph_dual_0(2) * ph_p(2),
            ph_dual_1(0) * ph_p(0) + ph_dual_1(1) * ph_p(1) + ph_dual_1(2) * ph_p(2),
            ph_dual_2(0) * ph_p(0) + ph_dual_2(1) * ph_p(1) + ph_dual_2(2) * ph_p(2)};
Return

// The reverse.
Macro ph_FromBasis
  ph_p() = {ph_t(0) * ph_basis_0(0) + ph_t(1) * ph_basis_1(0) + ph_t(2) * ph_basis_2(0),
            ph_t(0) * ph_basis_0(1) + ph_t(1) * ph_basis_1(1) + ph_t(2) * ph_basis_2(1),
            ph_t(0) * ph_basis_0(2) + ph_t(1) * ph_basis_1(2) + ph_t(2) * ph_basis_2(2)};
Return

// Sets ph_found() to the faces of ph_outside() that lie where the coordinate ph_r of the basis is ph_at. The domain
// is convex, so a face lies in a side if its centre does.
Macro ph_FindSide
  ph_found() = {};
  For ph_i In {0:#ph_outside() - 1}
    ph_p() = CenterOfMass GeoEntity{ph_dim - 1}{ph_outside(ph_i)};
    Call ph_ToBasis;
    If (Abs(ph_t(ph_r) - ph_at) * ph_period(ph_r) < ph_tiny)  ph_found() += ph_outside(ph_i);  EndIf
  EndFor
Return

// Matches the side at ph_side along the lattice vector ph_r with its opposite, and takes both out of ph_outside().
// Faces of ph_extruded() are only listed in ph_untied(), each with its twin and ph_r.
Macro ph_MatchPair
  ph_at = ph_side;
  Call ph_FindSide;
  ph_near() = ph_found();  ph_at = ph_side + 1;
  Call ph_FindSide;
  ph_far() = ph_found();
  ph_about = Sprintf(StrCat(ph_caller, ": the sides that lattice_%g() joins "), ph_r + 1);
  If (!#ph_far() || #ph_far() != #ph_near())
    Error(StrCat(ph_about, "do not match: one has %g parts, and the other %g"), #ph_near(), #ph_far());  Abort;
  EndIf
  ph_v() = ph_basis~{ph_r}();
  For ph_i In {0:#ph_near() - 1}
    ph_p() = CenterOfMass GeoEntity{ph_dim - 1}{ph_near(ph_i)};
    ph_mass = Mass GeoEntity{ph_dim - 1}{ph_near(ph_i)};
    ph_twin = 0;  ph_least = 100 * ph_tiny;
    For ph_j In {0:#ph_far() - 1}
      ph_q() = CenterOfMass GeoEntity{ph_dim - 1}{ph_far(ph_j)};
      ph_other = Mass GeoEntity{ph_dim - 1}{ph_far(ph_j)};
      ph_miss = Hypot(ph_q(0) - ph_p(0) - ph_v(0), Hypot(ph_q(1) - ph_p(1) - ph_v(1), ph_q(2) - ph_p(2) - ph_v(2)))
                + Abs(ph_other^(1 / (ph_dim - 1)) - ph_mass^(1 / (ph_dim - 1)));
      // A disc and the ring around it have the same centre, and may have the same area.
      ph_box() = BoundingBox GeoEntity{ph_dim - 1}{ph_near(ph_i)};
      ph_box() += BoundingBox GeoEntity{ph_dim - 1}{ph_far(ph_j)};
      ph_rank = ph_miss + 1e-6 * (Abs(ph_box(6) - ph_box(0) - ph_v(0)) + Abs(ph_box(7) - ph_box(1) - ph_v(1)));
      If (ph_rank < ph_least)  ph_twin = ph_far(ph_j);  ph_least = ph_rank;  EndIf
    EndFor
    If (!ph_twin)  Error(StrCat(ph_about, "do not match near (%g, %g, %g)"), ph_p());  Abort;  EndIf
    ph_others() = ph_extruded();
    ph_others() -= ph_twin;
    If (#ph_others() < #ph_extruded())
      ph_untied() += {ph_near(ph_i), ph_twin, ph_r};
    ElseIf (ph_dim == 2)
      Periodic Curve{ph_twin} = {ph_near(ph_i)} Translate{ph_v(0), ph_v(1), ph_v(2)};
    Else
      Periodic Surface{ph_twin} = {ph_near(ph_i)} Translate{ph_v(0), ph_v(1), ph_v(2)};
    EndIf
  EndFor
  Physical GeoEntity{ph_dim - 1}(201 + 2 * ph_r) = {ph_near()};
  Physical GeoEntity{ph_dim - 1}(202 + 2 * ph_r) = {ph_far()};
  ph_outside() -= {ph_near(), ph_far()};
Return
