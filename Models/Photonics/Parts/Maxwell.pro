// Maxwell's equations for the electric field, with exp(-i omega t) and k = omega / c. For all test fields V,
//
//   integral of (curl V . (1 / mu) curl E - k^2 V . eps E)  -  integral over sheets of i k Z0 V . sigma E  =  0.
//
// A *sector* is a class of symmetry: an azimuthal order, and a parity for each mirror plane. Sector 0 is that of the
// modes. A spectrum adds one for each class that its source excites. The macros here act on the sector ph_s.
//
// The unknowns are an edge function e, and in a plane a nodal function u. Each kind of model has a macro ph_Operators,
// which says what the four parts e, d e, u and d u add to E and to its curl:
//
//   ph_field~{sector}~{part}[value, i]        ph_curl~{sector}~{part}[value, i, eigenvalue]
//
// A test field has -i in place of i, since it varies the other way along z or around the axis.
// ph_e_of[E, curl E] and ph_u_of[E, curl E] lead back to the unknowns.

ph_e = 1;  ph_de = 2;  ph_u = 3;  ph_du = 4;

Function {
  // ph_path[] is the length that a point of the mesh stands for, and ph_metric[] the stretch along it.
  If (!Exists[ph_path[]])
    ph_path[] = 1;
  EndIf
  If (!Exists[ph_metric[]])
    ph_metric[] = 1;
  EndIf
  ph_weight[] = ph_copies * ph_path[];

  // The PML and a bend change the coordinates. With their Jacobian J, that is the same as a change of the materials.
  ph_jacobian[] = TensorDiag[1, 1, ph_metric[$1]] + ph_shift_gradient[$1];
  ph_transformed[] = Det[$2] * Inv[$2] * $1 * Transpose[Inv[$2]];
  ph_squares[] = Vector[SquNorm[CompX[$1]], SquNorm[CompY[$1]], SquNorm[CompZ[$1]]];
  ph_tangential[] = ph_1[] - SquDyadicProduct[Normal[]];

  // The three coefficients of the equation. Their arguments are omega, and the length of the PML.
  ph_stiffness[] = ph_weight[] * Transpose[ph_jacobian[$2]] * (1 / ph_mu[$1]) * ph_jacobian[$2] / Det[ph_jacobian[$2]];
  ph_mass[] = -ph_weight[] * ($1 / ph_c)^2 * ph_transformed[eps[$1], ph_jacobian[$2]];
  If (ph_conducts)
    ph_sheet[] = -ph_weight[] * ph_i[] * $1 / ph_c / (Normal[] * (ph_jacobian[$2] * Normal[]))
      * ph_tangential[] * ph_transformed[ph_admittance[$1], ph_jacobian[$2]] * ph_tangential[];
    ph_sheet_form[] = $4 * (ph_sheet[$1, $2] * $3);
  EndIf

  // The integrand itself, for [omega, length, E, curl E, V, curl V].
  ph_form[] = $6 * (ph_stiffness[$1, $2] * $4) + $5 * (ph_mass[$1, $2] * $3);
  // The power that [omega, E, curl E] loses in the materials, in units in which a plane wave carries n |E|^2.
  ph_lossy_part[] = Re[Conj[$2] * (($1 * ph_1[] - Conj[Transpose[$1 * ph_1[]]]) * $2) / (2 * ph_i[])];
  ph_loss[] = ph_weight[] * ($1 / ph_c * ph_lossy_part[eps[$1], $2] - ph_c / $1 * ph_lossy_part[1 / ph_mu[$1], $3]);
  If (ph_conducts)
    ph_sheet_loss[] = -ph_lossy_part[ph_sheet[$1, 1], $2] * ph_c / $1;
  EndIf
  // For [omega, length, E, curl E]. Over the layer, this integrates to the power that enters it. It holds at a complex
  // omega too.
  ph_flux[] = -Im[ph_form[$1, $2, $3, $4, Conj[$3], Conj[$4]] * ph_c / $1];
}

// ---- Pieces of expressions ----

Macro ph_Trial  // the unknown in the part ph_q
  If (ph_q == ph_e) Dof{e~{ph_s}} ElseIf (ph_q == ph_de) Dof{d e~{ph_s}}
  ElseIf (ph_q == ph_u) Dof{u~{ph_s}} Else Dof{d u~{ph_s}} EndIf
Return
Macro ph_Part  // the test function, or the solution, in the part ph_p
  If (ph_p == ph_e) {e~{ph_s}} ElseIf (ph_p == ph_de) {d e~{ph_s}}
  ElseIf (ph_p == ph_u) {u~{ph_s}} Else {d u~{ph_s}} EndIf
Return

// The solution's E and its curl, and those of a mode's adjoint. Each adds up the parts that the sector has.
Macro "ph_E"
  (ph_0[] For ph_p In {1:4}
    If (Exists[ph_field~{ph_s}~{ph_p}[]]) + ph_field~{ph_s}~{ph_p}[Call ph_Part;, ph_i[]] EndIf
  EndFor)
Return
Macro "ph_CurlE"
  (ph_0[] For ph_p In {1:4}
    If (Exists[ph_curl~{ph_s}~{ph_p}[]]) + ph_curl~{ph_s}~{ph_p}[Call ph_Part;, ph_i[], $Omega] EndIf
  EndFor)
Return
Macro ph_PartnerE
  Adjoint[ph_0[] For ph_p In {1:4}
    If (Exists[ph_field~{ph_s}~{ph_p}[]]) + ph_field~{ph_s}~{ph_p}[Call ph_Part;, -ph_i[]] EndIf
  EndFor]
Return
Macro ph_PartnerCurlE
  Adjoint[ph_0[] For ph_p In {1:4}
    If (Exists[ph_curl~{ph_s}~{ph_p}[]]) + ph_curl~{ph_s}~{ph_p}[Call ph_Part;, -ph_i[], $Omega] EndIf
  EndFor]
Return

// ---- The spaces of a sector ----

// The cases of a constraint on e or on u. A scattered field must cancel ph_on_walls[] on a perfect conductor.
Macro ph_Cases
  Case {
    For ph_a In {0:2}
      If (ph_parity~{ph_s}~{ph_a} < 0) { Region ph_Mirror~{ph_a}; Value 0; } EndIf
    EndFor
    If (Exists[ph_on_walls~{ph_s}~{ph_p}[]])
      { Region ElectricWalls; Value -ph_on_walls~{ph_s}~{ph_p}[]; }
    Else
      { Region ElectricWalls; Value 0; }
    EndIf
    For ph_n In {1:ph_periods}
      If (ph_is_linked~{ph_n})
        { Region ph_Opposite~{ph_n}; Type LinkCplx; RegionRef ph_Side~{ph_n};
          Function XYZ[] - ph_lattice~{ph_n}[]; Coefficient ph_bloch~{ph_s}~{ph_n}[]; }
      EndIf
    EndFor
  }
Return

Macro ph_Spaces
  For ph_p In {ph_e:ph_u:2}
    If (Exists[ph_field~{ph_s}~{ph_p}[]])
      Constraint { { Name ph_Sides~{ph_s}~{ph_p}; Call ph_Cases; } }
      FunctionSpace { { Name ph_Space~{ph_s}~{ph_p};
        If (ph_p == ph_e)
          Type Form1;
          BasisFunction { { Name s; NameOfCoef c; Function BF_Edge; Degree degree; Support Region[All];
            Entity EdgesOf[All]; } }
        Else
          Type Form0;
          BasisFunction { { Name s; NameOfCoef c; Function BF_Node; Degree degree; Support Region[All];
            Entity NodesOf[All]; } }
        EndIf
        Constraint { { NameOfCoef c; EntityType Auto; NameOfConstraint ph_Sides~{ph_s}~{ph_p}; } }
      } }
    EndIf
  EndFor
Return

// ---- Its part in a formulation ----

Macro ph_Quantities
  If (Exists[ph_field~{ph_s}~{ph_e}[]]) { Name e~{ph_s}; Type Local; NameOfSpace ph_Space~{ph_s}~{ph_e}; } EndIf
  If (Exists[ph_field~{ph_s}~{ph_u}[]]) { Name u~{ph_s}; Type Local; NameOfSpace ph_Space~{ph_s}~{ph_u}; } EndIf
Return

// A term has one unknown, so there is one for each pair of parts.
Macro ph_Terms
  For ph_p In {1:4}
    For ph_q In {1:4}
      If (Exists[ph_curl~{ph_s}~{ph_p}[]] && Exists[ph_curl~{ph_s}~{ph_q}[]])
        Integral { Eig[
          ph_stiffness[ph_omega[$Omega], ph_length] * ph_curl~{ph_s}~{ph_q}[Call ph_Trial;, ph_i[], $Omega],
          ph_curl~{ph_s}~{ph_p}[Call ph_Part;, -ph_i[], $Omega] ]; In ph_Cells; }
      EndIf
      If (Exists[ph_field~{ph_s}~{ph_p}[]] && Exists[ph_field~{ph_s}~{ph_q}[]])
        Integral { Eig[ ph_mass[ph_omega[$Omega], ph_length] * ph_field~{ph_s}~{ph_q}[Call ph_Trial;, ph_i[]],
          ph_field~{ph_s}~{ph_p}[Call ph_Part;, -ph_i[]] ]; In ph_Cells; }
        If (ph_conducts)
          Integral { Eig[ ph_sheet[ph_omega[$Omega], ph_length] * ph_field~{ph_s}~{ph_q}[Call ph_Trial;, ph_i[]],
            ph_field~{ph_s}~{ph_p}[Call ph_Part;, -ph_i[]] ]; In ph_Conductors; }
        EndIf
      EndIf
    EndFor
  EndFor
Return
