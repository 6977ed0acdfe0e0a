// What a script cannot ask Gmsh directly: tangents, radii, inner points and neighbours.

// Sets ph_made() to what ph_one(), of dimension ph_one_dim, has in common with ph_two(), of ph_two_dim. Both stay.
// Gmsh does not list a result that is one of the operands, unless it deletes that operand; hence the copy.
Macro ph_Intersect
  ph_made() = Duplicata{ GeoEntity{ph_one_dim}{ph_one()}; };
  ph_made() = BooleanIntersection{ GeoEntity{ph_one_dim}{ph_made()}; Delete; }{ GeoEntity{ph_two_dim}{ph_two()}; };
Return

// Sets the ends ph_p() and ph_q() of ph_curve, their tags ph_points(), ph_length, ph_chord and ph_straight.
Macro ph_MeasureCurve
  ph_length = Mass Curve{ph_curve};
  ph_points() = Abs(Boundary{ Curve{ph_curve}; });
  ph_chord = 0;
  If (#ph_points() == 2)
    ph_p() = Point{ph_points(0)};  ph_q() = Point{ph_points(1)};
    ph_chord = Hypot(ph_q(0) - ph_p(0), Hypot(ph_q(1) - ph_p(1), ph_q(2) - ph_p(2)));
  EndIf
  ph_straight = ph_length - ph_chord < 1e-9 * ph_length || ph_length < ph_tiny;
Return

// Sets ph_p() to the centre of ph_item, of dimension ph_d, and ph_moments() to the 3 by 3 covariance of its points.
Macro ph_FindMoments
  ph_p() = CenterOfMass GeoEntity{ph_d}{ph_item};
  ph_mass = Mass GeoEntity{ph_d}{ph_item};
  ph_moments() = MatrixOfInertia GeoEntity{ph_d}{ph_item};
  ph_moments() = (-1 / ph_mass) * ph_moments();
  ph_sum = (ph_moments(0) + ph_moments(4) + ph_moments(8)) / 2;
  ph_moments({0, 4, 8}) -= {ph_sum, ph_sum, ph_sum};
Return

// Sets ph_bend to the radius of ph_face, or to 0 if it is flat. Each curve is taken for an arc of a circle, and a
// surface has the largest radius of its arcs.
Macro ph_FindRadius
  ph_bend = 0;  ph_own() = {ph_face};
  If (ph_dim == 3)
    // The second moments of a flat face have no part along its normal.
    ph_item = ph_face;  ph_d = 2;
    Call ph_FindMoments;
    ph_w() = ph_moments();
    ph_volume = ph_w(0) * ph_w(4) * ph_w(8) + 2 * ph_w(1) * ph_w(2) * ph_w(5)
                - ph_w(0) * ph_w(5)^2 - ph_w(4) * ph_w(2)^2 - ph_w(8) * ph_w(1)^2;
    ph_own() = {};
    If (Abs(ph_volume) > 1e-13 * Abs(ph_sum)^3)  ph_own() = Abs(Boundary{ Surface{ph_face}; });  EndIf
  EndIf
  For ph_m In {0:#ph_own() - 1}
    ph_curve = ph_own(ph_m);
    Call ph_MeasureCurve;
    If (!ph_straight)
      ph_slack = 1 - ph_chord / ph_length;  // 1 - sin(a) / a, for an arc of the angle 2 a
      ph_bend = Max(ph_bend, ph_length / (2 * Sqrt(6 * ph_slack) * (1 + 0.15 * ph_slack + 0.133 * ph_slack^2)));
    EndIf
  EndFor
Return

// Moves ph_p() from the centre of ph_piece to a point inside it: the middle of its longest chord on some skew line.
Macro ph_FindInside
  ph_box() = BoundingBox GeoEntity{ph_dim}{ph_piece};
  ph_w() = {ph_box(3) - ph_box(0), ph_box(4) - ph_box(1), (ph_dim == 3) * (ph_box(5) - ph_box(2))};
  ph_mass = Mass GeoEntity{ph_dim}{ph_piece};
  ph_shrunk = (ph_w(0) - 2e-7) * (ph_w(1) - 2e-7) * ((ph_dim == 3) ? ph_w(2) - 2e-7 : 1);
  ph_longest = Abs(Abs(ph_mass) - ph_shrunk) < 1e-12 * ph_shrunk;  // a box holds its centre
  For ph_try In {1:ph_longest ? 0 : 500}
    ph_u() = {ph_w(0) * Cos(0.9 * ph_try), ph_w(1) * Sin(0.9 * ph_try), ph_w(2) * Sin(2.3 * ph_try)};
    ph_point = newp;
    Point(ph_point) = {ph_p(0) - 2 * ph_u(0), ph_p(1) - 2 * ph_u(1), ph_p(2) - 2 * ph_u(2)};
    Point(ph_point + 1) = {ph_p(0) + 2 * ph_u(0), ph_p(1) + 2 * ph_u(1), ph_p(2) + 2 * ph_u(2)};
    ph_line = newc;  Line(ph_line) = {ph_point, ph_point + 1};
    ph_made() = BooleanIntersection{ Curve{ph_line}; Delete; }{ GeoEntity{ph_dim}{ph_piece}; };
    ph_p() = {ph_box(0) + ph_w(0) * Fmod(0.8192 * ph_try, 1), ph_box(1) + ph_w(1) * Fmod(0.6711 * ph_try, 1),
              (ph_dim == 3) * (ph_box(2) + ph_w(2) * Fmod(0.5497 * ph_try, 1))};
    For ph_m In {0:#ph_made() - 1}
      ph_mass = Mass Curve{ph_made(ph_m)};
      If (ph_mass > ph_longest)  ph_longest = ph_mass;  ph_p() = CenterOfMass Curve{ph_made(ph_m)};  EndIf
    EndFor
    If (ph_longest)  ph_try = 500;  EndIf
  EndFor
  If (!ph_longest)
    Error("BuildGeometry: the shapes leave a sliver near (%g, %g, %g); let them overlap or stand apart", ph_p());
    Abort;
  EndIf
Return

// Sets ph_joints() to the boundaries of the faces ph_skins(), and ph_beside~{joint}() to the faces that meet at each.
Macro ph_FindJoints
  ph_joints() = Unique(Abs(Boundary{ GeoEntity{ph_dim - 1}{ph_skins()}; }));
  For ph_i In {0:#ph_joints() - 1}
    ph_beside~{ph_joints(ph_i)}() = {};
  EndFor
  For ph_i In {0:#ph_skins() - 1}
    ph_own() = Abs(Boundary{ GeoEntity{ph_dim - 1}{ph_skins(ph_i)}; });
    For ph_j In {0:#ph_own() - 1}
      ph_beside~{ph_own(ph_j)}() += ph_skins(ph_i);
    EndFor
  EndFor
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
