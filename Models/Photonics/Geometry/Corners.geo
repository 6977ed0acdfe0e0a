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
  Call ph_FindJoints;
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
