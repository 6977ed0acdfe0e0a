// Thin slabs between two heights are meshed by extrusion, in quadrangles or prisms. Their cells can then be as long as
// the wavelength allows, however thin they are, and those on the two sides of a metal's surface are mirror images.

// Adds heights near each surface of a metal layer. Then sets ph_tiers(s), the number of cells across the slab above
// ph_heights(s), which is 0 if it is left to Gmsh.
Macro ph_PlanStacks
  ph_can_stack = ph_symmetric && !ph_round(ph_up) && !ph_rise;
  ph_levels() = ph_heights();  ph_is_surface() = {0};
  For ph_s In {0:#ph_levels() - 2}
    ph_at = (ph_levels(ph_s) + ph_levels(ph_s + 1)) / 2;
    Call ph_FindLayer;
    ph_depths(ph_s) = (ph_layer < 0) ? 0 : ph_skin(Max(ph_layer, 0));
    If (ph_s)  ph_is_surface() += (ph_depths(ph_s) > 0) != (ph_depths(ph_s - 1) > 0);  EndIf
  EndFor
  ph_is_surface() += 0;
  For ph_s In {1:ph_can_stack * (#ph_levels() - 2)}
    If (ph_is_surface(ph_s))
      Call ph_PlanSkin;
    EndIf
  EndFor
  ph_tiers() = {};  ph_stacked = 0;
  For ph_s In {0:#ph_heights() - 2}
    ph_under = ph_heights(ph_s);  ph_over = ph_heights(ph_s + 1);  ph_upright = 0;
    If (ph_can_stack)
      Call ph_JudgeSlab;
      Call ph_FindNeed;
    EndIf
    ph_tiers() += 0;
    If (ph_upright)  ph_tiers(ph_s) = Ceil((ph_over - ph_under) / ph_need - 1e-6);  ph_stacked = 1;  EndIf
  EndFor
  ph_tiers() += 0;
Return

// Sets ph_layer to the layer or the background at the height ph_at, or to -1.
Macro ph_FindLayer
  ph_layer = ph_background;
  For ph_k In {0:ph_count - 1}
    If (ph_kind(ph_k) == ph_LAYER && ph_at > ph_bottom(ph_k) && ph_at < ph_top(ph_k))  ph_layer = ph_k;  EndIf
  EndFor
Return

// Cuts a slab of the same thickness on each side of the surface at ph_levels(ph_s), and thicker ones within the metal.
Macro ph_PlanSkin
  ph_level = ph_levels(ph_s);
  ph_inward = ph_depths(ph_s) ? 1 : -1;
  ph_depth = ph_scale * Max(ph_depths(ph_s), ph_depths(ph_s - 1));
  Call ph_FindThickness;
  ph_under = Min(ph_level, ph_level + ph_inward * ph_thickness);  ph_over = ph_under + ph_thickness;
  Call ph_JudgeSlab;
  ph_inside = ph_upright;
  ph_under -= ph_inward * ph_thickness;  ph_over = ph_under + ph_thickness;
  Call ph_JudgeSlab;
  // In 2D, Strips.geo does better than a stack on one side only.
  If (ph_inside && (ph_upright || ph_dim == 3))
    If (ph_upright)
      ph_at = ph_level - ph_inward * ph_thickness;
      Call ph_CutAtHeight;
    EndIf
    ph_room = Abs(ph_levels(ph_s + ph_inward) - ph_level) / (1 + ph_is_surface(ph_s + ph_inward));
    ph_upright = 1;
    For ph_try In {1:100}
      ph_at = ph_level + ph_inward * ph_thickness;
      Call ph_CutAtHeight;
      // The slabs get thicker, as far as what is near allows, until the field has died away.
      ph_under = ph_at;  ph_over = ph_at;
      Call ph_FindNeed;
      ph_next = ph_thickness + Min(ph_thickness + ph_depth, ph_need);
      If (ph_inward > 0)  ph_over = ph_level + ph_next;  Else  ph_under = ph_level - ph_next;  EndIf
      Call ph_JudgeSlab;
      If (!ph_upright || ph_next > 0.8 * ph_room || ph_thickness * ph_scale > 5 * ph_depth)  ph_try = 100;  EndIf
      ph_thickness = ph_next;
    EndFor
  EndIf
Return

// Sets ph_thickness to the skin depth, or to as much of it as fits between the surface and whatever is near.
Macro ph_FindThickness
  ph_at = ph_level - ph_inward * ph_tiny;
  Call ph_FindLayer;
  ph_thickness = Min(ph_depth, 0.4 * ph_scale * ph_bulk(Max(ph_layer, 0)));
  ph_at = ph_level + ph_inward * ph_tiny;
  Call ph_FindLayer;
  ph_thickness = Min(ph_thickness, 0.4 * ph_scale * ph_bulk(ph_layer));
  For ph_j In {ph_s - 1:ph_s + 1:2}
    ph_thickness = Min(ph_thickness, Abs(ph_levels(ph_j) - ph_level) / (1 + ph_is_surface(ph_j)));
  EndFor
  For ph_k In {0:ph_count - 1}
    For ph_i In {0:#ph_stencils~{ph_k}() - 1}
      ph_box() = BoundingBox GeoEntity{ph_drawn_dim(ph_k)}{ph_stencils~{ph_k}(ph_i)};
      For ph_j In {ph_up:ph_up + 3:3}
        ph_new = 1;
        For ph_m In {0:#ph_levels() - 1}
          If (Abs(ph_box(ph_j) - ph_levels(ph_m)) < ph_tiny)  ph_new = 0;  EndIf
        EndFor
        If (ph_new)  ph_thickness = Min(ph_thickness, Abs(ph_box(ph_j) - ph_level) / 2);  EndIf
      EndFor
    EndFor
  EndFor
  ph_under = ph_level - ph_thickness;  ph_over = ph_level + ph_thickness;
  Call ph_FindNeed;
  ph_thickness = Min(ph_thickness, ph_need);
Return

// Sets ph_need to the smallest size that a shape or a refinement asks for between the heights ph_under and ph_over.
Macro ph_FindNeed
  ph_need = ph_extent;
  For ph_i In {0:#ph_spots() - 1:4}
    ph_at = Max(0, Max(ph_under - ph_spots(ph_i + ph_up), ph_spots(ph_i + ph_up) - ph_over));
    ph_need = Min(ph_need, ph_spots(ph_i + 3) + ph_growth * ph_at);
  EndFor
  For ph_k In {0:ph_count - 1}
    For ph_i In {0:#ph_stencils~{ph_k}() - 1}
      ph_box() = BoundingBox GeoEntity{ph_drawn_dim(ph_k)}{ph_stencils~{ph_k}(ph_i)};
      ph_at = Max(0, Max(ph_under - ph_box(ph_up + 3), ph_box(ph_up) - ph_over));
      ph_h = ph_skin(ph_k) ? Min(ph_skin(ph_k), ph_bulk(ph_k)) : ph_bulk(ph_k);
      If (ph_corner_size && !ph_index(ph_k))  ph_h = Min(ph_h, ph_corner_size);  EndIf
      ph_need = Min(ph_need, ph_h + ph_growth * ph_at);
    EndFor
  EndFor
  ph_need *= ph_scale;
Return

// Sets ph_upright if the slab from ph_under to ph_over is thin, is not the PML's, and has only vertical walls in it.
// In 2D those must not be faces of a metal, which get strips.
Macro ph_JudgeSlab
  ph_at = (ph_under + ph_over) / 2;
  Call ph_FindLayer;
  ph_upright = ph_layer >= 0 && ph_over - ph_under < ph_scale * ph_bulk(Max(ph_layer, 0)) / 2 &&
               ph_under > ph_low(ph_up) - ph_tiny && ph_over < ph_high(ph_up) + ph_tiny;
  For ph_k In {0:ph_count - 1}
    For ph_i In {0:#ph_stencils~{ph_k}() - 1}
      ph_shape = ph_stencils~{ph_k}(ph_i);
      ph_box() = BoundingBox GeoEntity{ph_drawn_dim(ph_k)}{ph_shape};
      ph_overlap = Min(ph_over - ph_box(ph_up), ph_box(ph_up + 3) - ph_under);
      If (ph_dim == 2 && ph_skin(ph_k) && ph_overlap > -ph_tiny)  ph_upright = 0;  EndIf
      If (ph_upright && ph_overlap > ph_tiny)
        ph_upright = ph_kind(ph_k) == ph_SHAPE && (ph_dim == 3 || !ph_skin(ph_layer));
        If (ph_upright)
          Call ph_JudgeShape;
        EndIf
      EndIf
    EndFor
  EndFor
Return

// The part of ph_shape in the slab is a right prism if it, and each of its walls, is spread as one is.
Macro ph_JudgeShape
  ph_u() = {ph_box(0) - ph_extent, ph_box(1) - ph_extent, ph_box(2)};  ph_u(ph_up) = ph_under;
  ph_v() = {ph_box(3) + ph_extent - ph_u(0), ph_box(4) + ph_extent - ph_u(1), 0};  ph_v(ph_up) = ph_over - ph_under;
  If (ph_dim == 2)
    ph_slab = news;  Rectangle(ph_slab) = {ph_u(0), ph_u(1), 0, ph_v(0), ph_v(1)};
  Else
    ph_slab = newv;  Box(ph_slab) = {ph_u(), ph_v()};
  EndIf
  ph_one() = {ph_shape};  ph_one_dim = ph_dim;  ph_two() = {ph_slab};  ph_two_dim = ph_dim;
  Call ph_Intersect;
  For ph_d In {ph_dim:ph_dim - 1:-1}
    For ph_m In {0:#ph_made() - 1}
      ph_item = ph_made(ph_m);
      Call ph_FindMoments;
      ph_thin = ph_over - ph_under;
      ph_flat = Abs(Abs(ph_p(ph_up) - ph_at) - ph_thin / 2) < ph_tiny;
      ph_miss = Abs(ph_p(ph_up) - ph_at) * ph_thin + Abs(ph_moments(4 * ph_up) - ph_thin^2 / 12)
                + Abs(ph_moments(3 * ph_up)) + (ph_dim == 3) * Abs(ph_moments(7));
      If (!ph_flat && ph_miss > 1e-7 * ph_thin^2)  ph_upright = 0;  EndIf
    EndFor
    ph_made() = Abs(Boundary{ GeoEntity{ph_d}{ph_made()}; });
  EndFor
Return

// Replaces the pieces of each run of thin slabs by extrusions of one plan, which has the outlines of all their faces.
Macro ph_BuildStacks
  ph_foot = 0;
  For ph_s In {0:#ph_heights() - 1}
    If (!ph_tiers(ph_s))
      If (ph_s > ph_foot)
        Call ph_BuildStack;
      EndIf
      ph_foot = ph_s + 1;
    EndIf
  EndFor
Return

Macro ph_BuildStack
  ph_old() = {};
  For ph_i In {0:#ph_pieces() - 1}
    ph_p() = CenterOfMass GeoEntity{ph_dim}{ph_pieces(ph_i)};
    If (ph_p(ph_up) > ph_heights(ph_foot) && ph_p(ph_up) < ph_heights(ph_s))  ph_old() += ph_pieces(ph_i);  EndIf
  EndFor
  ph_pieces() -= ph_old();
  ph_items() = Unique(Abs(Boundary{ GeoEntity{ph_dim}{ph_old()}; }));  ph_plan() = {};
  For ph_j In {ph_foot:ph_s}
    ph_at = ph_heights(ph_j);
    Call ph_FindLevel;
    ph_v() = {0, 0, 0};  ph_v(ph_up) = ph_heights(ph_foot) - ph_at;
    ph_plan() += Translate{ph_v(0), ph_v(1), ph_v(2)}{ Duplicata{ GeoEntity{ph_dim - 1}{ph_found()}; } };
  EndFor
  ph_found() = BooleanFragments{ GeoEntity{ph_dim - 1}{ph_plan()}; Delete; }{};
  Recursive Delete{ GeoEntity{ph_dim}{ph_old()}; }
  For ph_j In {ph_foot:ph_s - 1}
    ph_v() = {0, 0, 0};  ph_v(ph_up) = ph_heights(ph_j + 1) - ph_heights(ph_j);
    ph_old() = GeoEntity{ph_dim}{:};
    Extrude{ph_v(0), ph_v(1), ph_v(2)}{ GeoEntity{ph_dim - 1}{ph_found()}; Layers{ph_tiers(ph_j)}; Recombine; }
    ph_made() = GeoEntity{ph_dim}{:};
    ph_made() -= ph_old();
    // Of two curves that coincide OpenCASCADE keeps the first, and Gmsh needs the parameter of the extruded one.
    ph_pieces() = {ph_made(), ph_pieces()};
    ph_items() = Abs(Boundary{ GeoEntity{ph_dim}{ph_made()}; });  ph_at = ph_heights(ph_j + 1);
    Call ph_FindLevel;
  EndFor
Return

// Sets ph_found() to the faces among ph_items() that lie level at the height ph_at.
Macro ph_FindLevel
  ph_found() = {};
  For ph_i In {0:#ph_items() - 1}
    ph_box() = BoundingBox GeoEntity{ph_dim - 1}{ph_items(ph_i)};
    ph_p() = CenterOfMass GeoEntity{ph_dim - 1}{ph_items(ph_i)};
    If (Abs(ph_p(ph_up) - ph_at) < ph_tiny && ph_box(ph_up + 3) - ph_box(ph_up) < 100 * ph_tiny)
      ph_found() += ph_items(ph_i);
    EndIf
  EndFor
Return

// Sets ph_extruded() to the faces of ph_outside() that are in a stack.
Macro ph_FindExtruded
  ph_extruded() = {};
  For ph_i In {0:#ph_outside() - 1}
    ph_p() = CenterOfMass GeoEntity{ph_dim - 1}{ph_outside(ph_i)};
    For ph_s In {0:#ph_heights() - 2}
      If (ph_tiers(ph_s) && ph_p(ph_up) > ph_heights(ph_s) && ph_p(ph_up) < ph_heights(ph_s + 1))
        ph_extruded() += ph_outside(ph_i);
      EndIf
    EndFor
  EndFor
Return

// Gmsh cannot both extrude a mesh and copy it. Of each pair of sides in ph_untied(), only the curves at the foot of a
// stack are tied; those at its head, which the faces above have tied, are set free by making them their own source.
Macro ph_TieStacks
  For ph_n In {0:(ph_dim == 3) * #ph_untied() - 1:3}
    ph_v() = ph_basis~{ph_untied(ph_n + 2)}();
    ph_near() = Abs(Boundary{ Surface{ph_untied(ph_n)}; });  ph_far() = Abs(Boundary{ Surface{ph_untied(ph_n + 1)}; });
    For ph_s In {0:#ph_heights() - 1}
      ph_below = ph_s ? ph_tiers(Max(ph_s - 1, 0)) : 0;
      For ph_j In {0:#ph_far() - 1}
        ph_q() = CenterOfMass Curve{ph_far(ph_j)};
        For ph_i In {0:(Abs(ph_q(2) - ph_heights(ph_s)) < ph_tiny) * #ph_near() - 1}
          ph_p() = CenterOfMass Curve{ph_near(ph_i)};
          If (Abs(ph_p(2) - ph_q(2)) < ph_tiny && ph_below)
            Periodic Curve{ph_far(ph_j)} = {ph_far(ph_j)} Translate{0, 0, 0};
          ElseIf (Abs(ph_p(2) - ph_q(2)) < ph_tiny)
            Periodic Curve{ph_far(ph_j)} = {ph_near(ph_i)} Translate{ph_v(0), ph_v(1), ph_v(2)};
          EndIf
        EndFor
      EndFor
    EndFor
  EndFor
Return

// Takes out of ph_items(), the faces of the metal ph_metal, those behind which a thin slab resolves the skin depth.
Macro ph_SpareStackedFaces
  For ph_s In {1:#ph_heights() - 2}
    ph_at = ph_heights(ph_s) + ph_tiny;
    Call ph_FindLayer;
    ph_spared = ph_layer == ph_metal && ph_tiers(ph_s);
    ph_at = ph_heights(ph_s) - ph_tiny;
    Call ph_FindLayer;
    If (ph_spared || (ph_layer == ph_metal && ph_tiers(ph_s - 1)))
      ph_at = ph_heights(ph_s);
      Call ph_FindLevel;
      ph_items() -= ph_found();
    EndIf
  EndFor
Return

// Only the foot of a stack is meshed, so it takes the smallest size that is asked for anywhere above it.
Macro ph_SizeStacks
  If (ph_stacked && #ph_slopes())
    ph_slope = newf;  Field[ph_slope] = Min;  Field[ph_slope].FieldsList = {ph_slopes()};
    ph_items() = GeoEntity{ph_dim - 1}{:};  ph_foot = 0;
    For ph_s In {0:#ph_heights() - 1}
      If (!ph_tiers(ph_s))
        If (ph_s > ph_foot)
          Call ph_SizeStack;
        EndIf
        ph_foot = ph_s + 1;
      EndIf
    EndFor
  EndIf
Return

Macro ph_SizeStack
  ph_first = newf;
  For ph_j In {ph_foot + 1:ph_s}
    ph_field = newf;  Field[ph_field] = Param;  Field[ph_field].InField = ph_slope;
    ph_name = Sprintf("%.17g", ph_heights(ph_j));
    Field[ph_field].FX = "x";
    Field[ph_field].FY = StrChoice(ph_dim == 2, ph_name, "y");
    Field[ph_field].FZ = StrChoice(ph_dim == 3, ph_name, "z");
  EndFor
  Field[ph_field + 1] = Min;  Field[ph_field + 1].FieldsList = {ph_first:ph_field};
  Field[ph_field + 2] = Restrict;  Field[ph_field + 2].InField = ph_field + 1;
  ph_field += 2;  ph_caps() += ph_field;  ph_at = ph_heights(ph_foot);
  Call ph_FindLevel;
  ph_own() = ph_found();  ph_d = ph_dim - 1;
  Call ph_Restrict;
Return
