// In 2D, lays a strip of triangles on each side of every straight face of a metal, each the mirror image of the other.
// Where the permittivity changes sign, other meshes have false plasmons.
//
// Strip s runs from ph_start~{s}() along the unit vector ph_along~{s}(), for ph_lengths(s). It is a rectangle between
// two pointed ends, which leave room for its neighbours: end e opens by the angle ph_opening(2 s + e) to each side.
// At a right-angled corner, ph_fan(2 s + e) is the side on which two more triangles complete the mirrored pattern.

// Sets ph_strips() to those that fit, and cuts them out of the pieces.
Macro ph_CutStrips
  ph_strips() = {};
  If (ph_dim == 2 && ph_symmetric)
    Call ph_FindMetalFaces;
    Call ph_ListFaces;
    ph_curves() = ph_candidates();  ph_skins() = ph_curves();
    Call ph_FindJoints;
    ph_width = ph_extent;
    For ph_s In {0:#ph_metal_faces() - 1}
      Call ph_PlanStrip;
    EndFor
    Call ph_FitStrips;
    Call ph_Sweep;
    For ph_n In {0:#ph_strips() - 1}
      ph_s = ph_strips(ph_n);
      Call ph_ListPatches;
      For ph_j In {0:ph_patches - 1}
        ph_outline() = ph_patch~{ph_j}();
        Call ph_DrawOutline;
        ph_pieces() += ph_polygon;
      EndFor
    EndFor
  EndIf
Return

Macro ph_PlanStrip
  ph_curve = ph_metal_faces(ph_s);
  Call ph_MeasureCurve;
  Call ph_JudgeStacked;
  ph_opening({2 * ph_s, 2 * ph_s + 1}) = {0, 0};  ph_fan({2 * ph_s, 2 * ph_s + 1}) = {0, 0};
  ph_lengths(ph_s) = ph_length;
  If (ph_straight && !ph_in_stack)
    ph_start~{ph_s}() = ph_p();  ph_ends() = ph_points();
    ph_along~{ph_s}() = {(ph_q(0) - ph_p(0)) / ph_length, (ph_q(1) - ph_p(1)) / ph_length};
    For ph_e In {0:1}
      Call ph_PlanEnd;
    EndFor
    If (Min(ph_opening(2 * ph_s), ph_opening(2 * ph_s + 1)) > Pi / 40)
      ph_strips() += ph_s;
      ph_inset = 1 / Tan(ph_opening(2 * ph_s)) + 1 / Tan(ph_opening(2 * ph_s + 1));
      ph_width = Min(ph_width, ph_lengths(ph_s) / (1 + 1.25 * ph_inset));
      Call ph_NarrowStrips;
    EndIf
  EndIf
Return

// Sets ph_in_stack if the straight curve from ph_p() to ph_q() is in a thin slab, or on one.
Macro ph_JudgeStacked
  ph_in_stack = 0;
  For ph_m In {0:#ph_heights() - 2}
    ph_at = (ph_p(1) + ph_q(1)) / 2;
    If (ph_tiers(ph_m) && ph_at > ph_heights(ph_m) - ph_tiny && ph_at < ph_heights(ph_m + 1) + ph_tiny)
      ph_in_stack = 1;
    EndIf
  EndFor
Return

// An end takes half the angle to each neighbour, but all of a right angle if that neighbour may be cut.
Macro ph_PlanEnd
  ph_joint = ph_ends(ph_e);  ph_w() = (1 - 2 * ph_e) * ph_along~{ph_s}();
  ph_own() = ph_beside~{ph_joint}();
  ph_own() -= ph_metal_faces(ph_s);
  ph_least = Pi / 2;
  For ph_j In {0:#ph_own() - 1}
    ph_curve = ph_own(ph_j);  ph_face = ph_curve;  ph_step = ph_extent;
    Call ph_MeasureCurve;
    Call ph_JudgeStacked;
    ph_p() = Point{ph_joint};
    Call ph_FindHeading;
    Call ph_ToBasis;
    ph_angle = Atan2(ph_w(0) * ph_heading(1) - ph_w(1) * ph_heading(0),
                     ph_w(0) * ph_heading(0) + ph_w(1) * ph_heading(1));
    ph_others() = ph_metal_faces();
    ph_others() -= ph_curve;
    ph_is_metal = #ph_others() < #ph_metal_faces();
    ph_square = ph_straight && !ph_in_stack && Abs(Abs(ph_angle) - Pi / 2) < 1e-9;
    For ph_r In {0:ph_periods - 1}
      If (ph_to(ph_r) - ph_from(ph_r) == 1 && Abs(Abs(ph_t(ph_r)) - 0.5) * ph_period(ph_r) < ph_tiny)
        ph_square = 0;
      EndIf
    EndFor
    If (ph_square && ph_is_metal && #ph_own() == 1)  ph_fan(2 * ph_s + ph_e) = (ph_angle > 0) ? -1 : 1;  EndIf
    // An arc that goes on smoothly seems to turn a little.
    If ((!ph_square || ph_is_metal) && (ph_straight || Abs(ph_angle) < Pi - 0.02))
      ph_least = Min(ph_least, Abs(ph_angle) / 2);
    EndIf
  EndFor
  ph_opening(2 * ph_s + ph_e) = ph_least;
Return

// Keeps ph_width under the size of the cells along strip ph_s.
Macro ph_NarrowStrips
  ph_h = ph_corner_size ? Min(ph_corner_size, ph_finest) : ph_finest;
  For ph_k In {0:ph_count - 1}
    If (ph_skin(ph_k))  ph_h = Min(ph_h, ph_skin(ph_k));  EndIf
  EndFor
  For ph_i In {0:#ph_spots() - 1:4}
    ph_u() = {ph_spots(ph_i) - ph_start~{ph_s}(0), ph_spots(ph_i + 1) - ph_start~{ph_s}(1)};
    ph_v() = ph_along~{ph_s}();
    ph_at = Max(0, Min(ph_lengths(ph_s), ph_u(0) * ph_v(0) + ph_u(1) * ph_v(1)));
    ph_h = Min(ph_h, ph_spots(ph_i + 3) + ph_growth * Hypot(ph_u(0) - ph_at * ph_v(0), ph_u(1) - ph_at * ph_v(1)));
  EndFor
  ph_width = Min(ph_width, 0.8 * ph_scale * ph_h);
Return

// Halves the width, which all strips share so that they join, until none meets another or a curve.
Macro ph_FitStrips
  For ph_try In {0:5}
    ph_taken() = {};  ph_crowded() = {};
    For ph_n In {0:#ph_strips() - 1}
      ph_s = ph_strips(ph_n);
      Call ph_JudgeStrip;
    EndFor
    If (!#ph_crowded())
      ph_try = 5;
    ElseIf (ph_try < 5)
      ph_width /= 2;
    EndIf
  EndFor
  For ph_n In {0:#ph_crowded() - 1}
    Warning("BuildGeometry: there is no room for symmetric cells on the face from (%g, %g)",
            ph_start~{ph_crowded(ph_n)}({0, 1}));
  EndFor
  ph_strips() -= ph_crowded();
  If (#ph_crowded())  ph_fan() = 0 * ph_fan();  EndIf
Return

// Tries a shape that is a little wider than the strip, and a little more pointed.
Macro ph_JudgeStrip
  ph_wide = 1.2 * ph_width;  ph_length = ph_lengths(ph_s);
  ph_first = ph_wide / Tan(0.99 * ph_opening(2 * ph_s));
  ph_last = ph_length - ph_wide / Tan(0.99 * ph_opening(2 * ph_s + 1));
  ph_outline() = {0, 0,  ph_first, -ph_wide,  ph_last, -ph_wide,  ph_length, 0,  ph_last, ph_wide,  ph_first, ph_wide};
  Call ph_DrawOutline;
  ph_claim() = {ph_polygon};
  For ph_e In {0:1}
    If (ph_fan(2 * ph_s + ph_e))
      ph_at = ph_e * ph_length;  ph_h = (1 - 2 * ph_e) * ph_fan(2 * ph_s + ph_e) * ph_wide;
      ph_outline() = {ph_at, 0,  ph_at + 0.99 * ph_wide, ph_h,  ph_at - 0.99 * ph_wide, ph_h};
      Call ph_DrawOutline;
      ph_claim() += ph_polygon;
    EndIf
  EndFor
  ph_one() = ph_curves();  ph_one_dim = 1;  ph_two() = ph_claim();  ph_two_dim = 2;
  Call ph_Intersect;
  ph_clear = #ph_made() == 1;  // the face itself
  If (ph_clear && #ph_taken())
    ph_one() = ph_claim();  ph_one_dim = 2;  ph_two() = ph_taken();  ph_two_dim = 2;
    Call ph_Intersect;
    ph_clear = !#ph_made();
  EndIf
  If (ph_clear)  ph_taken() += ph_claim();  Else  ph_crowded() += ph_s;  EndIf
Return

// Sets ph_patch~{j}() to the corners of each of the ph_patches parts of strip ph_s, along it and across it.
Macro ph_ListPatches
  ph_tips() = {0, ph_lengths(ph_s)};
  ph_necks() = {ph_width / Tan(ph_opening(2 * ph_s)), ph_tips(1) - ph_width / Tan(ph_opening(2 * ph_s + 1))};
  ph_patches = 0;
  For ph_m In {-1:1:2}
    ph_h = ph_m * ph_width;
    ph_patch~{ph_patches}() = {ph_necks(0), 0,  ph_necks(1), 0,  ph_necks(1), ph_h,  ph_necks(0), ph_h};
    ph_patches += 1;
    For ph_e In {0:1}
      ph_at = ph_tips(ph_e);
      If (Abs(ph_necks(ph_e) - ph_at) > ph_tiny)
        ph_patch~{ph_patches}() = {ph_at, 0,  ph_necks(ph_e), 0,  ph_necks(ph_e), ph_h};  ph_patches += 1;
      EndIf
      For ph_j In {1:2 * (ph_m == (1 - 2 * ph_e) * ph_fan(2 * ph_s + ph_e))}
        ph_patch~{ph_patches}() = {ph_at, 0,  ph_at, ph_h,  ph_at + (2 * ph_j - 3) * ph_width, ph_h};  ph_patches += 1;
      EndFor
    EndFor
  EndFor
Return

// Sets ph_p() to the place of corner ph_i of ph_outline().
Macro ph_PlaceCorner
  ph_v() = ph_along~{ph_s}();
  ph_p() = {ph_start~{ph_s}(0) + ph_outline(2 * ph_i) * ph_v(0) - ph_outline(2 * ph_i + 1) * ph_v(1),
            ph_start~{ph_s}(1) + ph_outline(2 * ph_i) * ph_v(1) + ph_outline(2 * ph_i + 1) * ph_v(0), 0};
Return

Macro ph_DrawOutline
  ph_point = newp;  ph_line = newc;  ph_sides = #ph_outline() / 2;
  For ph_i In {0:ph_sides - 1}
    Call ph_PlaceCorner;
    Point(ph_point + ph_i) = {ph_p(0), ph_p(1), 0};
  EndFor
  For ph_i In {0:ph_sides - 1}
    Line(ph_line + ph_i) = {ph_point + ph_i, ph_point + (ph_i + 1) % ph_sides};
  EndFor
  ph_loop = newll;  Curve Loop(ph_loop) = {ph_line:ph_line + ph_sides - 1};
  ph_polygon = news;  Plane Surface(ph_polygon) = {ph_loop};
Return

// Finds the parts of the strips again, and fixes their meshes. A triangle is one cell. A rectangle is one cell thick,
// and takes its division from the face, which Gmsh meshes like any other curve. Sets ph_strip_tips().
Macro ph_MeshStrips
  ph_strip_tips() = {};
  For ph_n In {0:#ph_strips() - 1}
    ph_s = ph_strips(ph_n);
    Call ph_ListPatches;
    For ph_j In {0:ph_patches - 1}
      ph_outline() = ph_patch~{ph_j}();
      Call ph_FindPatch;
      Transfinite Surface{ph_polygon} = {ph_points()};
      If (#ph_points() == 3)
        Transfinite Curve{ph_edges()} = 2;
        ph_strip_tips() += ph_points(0);
      Else
        Transfinite Curve{ph_edges({1, 3})} = 2;
        Periodic Curve{ph_edges(2)} = {ph_edges(0)} Translate{-ph_outline(5) * ph_v(1), ph_outline(5) * ph_v(0), 0};
      EndIf
    EndFor
  EndFor
Return

// Sets ph_points(), ph_edges() and ph_polygon to the entities that have the corners ph_outline(), in their order.
Macro ph_FindPatch
  ph_points() = {};  ph_edges() = {};  ph_sides = #ph_outline() / 2;
  For ph_i In {0:ph_sides - 1}
    Call ph_PlaceCorner;
    ph_points() += Point In BoundingBox{ph_p(0) - ph_tiny, ph_p(1) - ph_tiny, -1,
                                        ph_p(0) + ph_tiny, ph_p(1) + ph_tiny, 1};
  EndFor
  ph_box() = BoundingBox Point{ph_points()};
  ph_all() = Surface In BoundingBox{ph_box(0) - ph_tiny, ph_box(1) - ph_tiny, -1,
                                    ph_box(3) + ph_tiny, ph_box(4) + ph_tiny, 1};
  For ph_m In {0:#ph_all() - 1}
    ph_others() = PointsOf{ Surface{ph_all(ph_m)}; };
    ph_others() -= ph_points();
    If (!#ph_others())  ph_polygon = ph_all(ph_m);  ph_edges() = Abs(Boundary{ Surface{ph_polygon}; });  EndIf
  EndFor
  If (#ph_points() != ph_sides || #ph_edges() != ph_sides)
    Error("BuildGeometry: the symmetric cells near (%g, %g, %g) do not fit; set symmetric_cells = 0", ph_p());  Abort;
  EndIf
  ph_all() = ph_edges();
  For ph_i In {0:ph_sides - 1}
    For ph_m In {0:ph_sides - 1}
      ph_others() = PointsOf{ Curve{ph_all(ph_m)}; };
      ph_others() -= ph_points({ph_i, (ph_i + 1) % ph_sides});
      If (!#ph_others())  ph_edges(ph_i) = ph_all(ph_m);  EndIf
    EndFor
  EndFor
Return
