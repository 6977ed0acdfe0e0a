// Finds the sharp corners of metals and holes, and the rims of sheets: points in 2D, and curves in 3D.

// Sets ph_corners(), if corner_size asks for them.
Macro ph_FindCorners
  ph_corners() = {};
  If (ph_corner_size)
    ph_skins() = {ph_metal_faces(), ph_walls()};
    Call ph_FindCreases;
    ph_skins() = {};
    For ph_k In {0:ph_count - 1}
      If (ph_kind(ph_k) == ph_SHEET)  ph_skins() += ph_faces~{ph_k}();  EndIf
    EndFor
    Call ph_FindCreases;
    Call ph_Sweep;
  EndIf
Return

// Adds the joints at which the faces ph_skins() end, or turn by more than 20 degrees.
Macro ph_FindCreases
  ph_joints() = {};
  For ph_i In {0:#ph_skins() - 1}
    ph_own() = Abs(Boundary{ GeoEntity{ph_dim - 1}{ph_skins(ph_i)}; });
    For ph_j In {0:#ph_own() - 1}
      ph_joints() += ph_own(ph_j);  ph_beside~{ph_own(ph_j)}() = {};
    EndFor
  EndFor
  For ph_i In {0:#ph_skins() - 1}
    ph_own() = Abs(Boundary{ GeoEntity{ph_dim - 1}{ph_skins(ph_i)}; });
    For ph_j In {0:#ph_own() - 1}
      ph_beside~{ph_own(ph_j)}() += ph_skins(ph_i);
    EndFor
  EndFor
  ph_joints() = Unique(ph_joints());
  ph_rim() = Abs(Boundary{ GeoEntity{ph_dim - 1}{ph_outside()}; });
  For ph_i In {0:#ph_joints() - 1}
    ph_joint = ph_joints(ph_i);  ph_step = ph_extent;
    If (ph_dim == 3)  ph_step = Mass Curve{ph_joint};  EndIf
    ph_own() = Unique(ph_beside~{ph_joint}());
    // A seam has the same face on both sides, and a pole has no length.
    If (#ph_own() == #ph_beside~{ph_joint}() && ph_step > ph_tiny)
      Call ph_JudgeJoint;
      If (ph_sharp)  ph_corners() += ph_joint;  EndIf
    EndIf
  EndFor
Return

Macro ph_JudgeJoint
  Call ph_PlaceOnJoint;
  ph_sharp = 1;
  ph_face = ph_own(0);
  Call ph_FindHeading;
  ph_u() = ph_heading();
  If (#ph_own() == 2)
    ph_face = ph_own(1);
    Call ph_FindHeading;
    ph_sharp = ph_u(0) * ph_heading(0) + ph_u(1) * ph_heading(1) + ph_u(2) * ph_heading(2) > -Cos(Pi / 9);
  ElseIf (#ph_own() == 1)
    // A face that leaves the domain goes on, but for a mirror, where it meets its image.
    ph_others() = ph_rim();
    ph_others() -= ph_joint;
    ph_sharp = #ph_others() == #ph_rim();
    For ph_a In {0:ph_dim - 1}
      If (ph_mirror(ph_a) && Abs(ph_p(ph_a)) < ph_tiny && Abs(ph_u(ph_a)) > 1e-3)
        ph_sharp = Abs(ph_u(ph_a)) < Cos(Pi / 18);
      EndIf
    EndFor
  EndIf
Return

// Sets ph_p() to a point of ph_joint that is no end of it.
Macro ph_PlaceOnJoint
  If (ph_dim == 2)
    ph_p() = Point{ph_joint};
  Else
    ph_points() = PointsOf{ Curve{ph_joint}; };
    ph_q() = Point{ph_points(0)};
    ph_ball = newv;  Sphere(ph_ball) = {ph_q(), ph_step / 7};
    ph_made() = BooleanIntersection{ Curve{ph_joint}; }{ Volume{ph_ball}; Delete; };
    ph_points() = PointsOf{ Curve{ph_made(0)}; };
    ph_p() = Point{ph_points(0)};
    If (Hypot(ph_p(0) - ph_q(0), Hypot(ph_p(1) - ph_q(1), ph_p(2) - ph_q(2))) < ph_step / 14)
      ph_p() = Point{ph_points(1)};
    EndIf
  EndIf
Return

// Sets ph_heading() to the unit vector in which ph_face leaves the point ph_p() of its boundary. A script cannot ask
// for a tangent, so this looks at the part of the face that is very near.
Macro ph_FindHeading
  ph_mass = Mass GeoEntity{ph_dim - 1}{ph_face};
  ph_reach = Min(ph_step, ph_mass^(1 / (ph_dim - 1))) / 500;
  If (ph_dim == 2)
    ph_ball = news;  Disk(ph_ball) = {ph_p(), ph_reach};
  Else
    ph_ball = newv;  Sphere(ph_ball) = {ph_p(), ph_reach};
  EndIf
  ph_made() = BooleanIntersection{ GeoEntity{ph_dim - 1}{ph_face}; }{ GeoEntity{ph_dim}{ph_ball}; Delete; };
  ph_heading() = {0, 0, 0};
  For ph_m In {0:#ph_made() - 1}
    ph_q() = CenterOfMass GeoEntity{ph_dim - 1}{ph_made(ph_m)};
    ph_mass = Mass GeoEntity{ph_dim - 1}{ph_made(ph_m)};
    For ph_a In {0:2}
      ph_heading(ph_a) += ph_mass * (ph_q(ph_a) - ph_p(ph_a));
    EndFor
  EndFor
  ph_mass = Hypot(ph_heading(0), Hypot(ph_heading(1), ph_heading(2)));
  If (ph_mass)  ph_heading() = {ph_heading(0) / ph_mass, ph_heading(1) / ph_mass, ph_heading(2) / ph_mass};  EndIf
Return
