// Five statements of curl (1 / mu) curl e = (omega / c)^2 eps(omega) e, where in the metal
// eps = 1 + plasma^2 / (lambda (lambda - damping)) and lambda = i omega. `Order n` multiplies a term by lambda^n.
//
// The first four have the same discrete modes. The last one discretises the other field, so its distance from them
// measures the error of the mesh.

Macro EdgeElements
  BasisFunction {
    { Name s1; NameOfCoef c_1; Function BF_Edge; Support Carrier~{k}; Entity EdgesOf[All]; }
    If (fe_order == 2)
      { Name s2; NameOfCoef c_2; Function BF_Edge_2E;   Support Carrier~{k}; Entity EdgesOf[All]; }
      { Name s3; NameOfCoef c_3; Function BF_Edge_3F_a; Support Carrier~{k}; Entity FacetsOf[All]; }
      { Name s4; NameOfCoef c_4; Function BF_Edge_3F_b; Support Carrier~{k}; Entity FacetsOf[All]; }
    EndIf
  }
  Constraint {
    For i In {1:(fe_order == 2 ? 4 : 1)}
      { NameOfCoef c~{i}; EntityType Auto; NameOfConstraint Bloch; }
    EndFor
  }
Return

WHOLE = 1;  INSIDE = 2;  OUTSIDE = 3;  BETWEEN = 4;
Group {
  Carrier~{WHOLE} = Region[Domain];
  Carrier~{INSIDE} = Region[{Metal, Skin}];
  Carrier~{OUTSIDE} = Region[{Outside, Skin}];
  Carrier~{BETWEEN} = Region[Skin];
}

FunctionSpace {
  For k In {WHOLE:BETWEEN}
    { Name Hcurl~{k}; Type Form1; Call EdgeElements; }
  EndFor
}

Formulation {
  // Rational: the equation as it stands.
  { Name form_nep; Type FemEquation;
    Quantity { { Name e; Type Local; NameOfSpace Hcurl~{WHOLE}; } }
    Equation {
      Integral { [ c^2 * Inv[medium[]] * Dof{d e}, {d e} ];                    In Domain;  Jacobian Vol; Integration Gauss; }
      Integral { Eig[ -medium[] * Dof{e}, {e} ]; Factor $Omega^2;              In Outside; Jacobian Vol; Integration Gauss; }
      Integral { Eig[ -Dof{e}, {e} ]; Factor $Omega^2 * eps_metal[$Omega];     In Metal;   Jacobian Vol; Integration Gauss; }
    }
  }

  // Cubic: all of it times (lambda - damping).
  { Name form_pep; Type FemEquation;
    Quantity { { Name e; Type Local; NameOfSpace Hcurl~{WHOLE}; } }
    Equation {
      Integral { [ -damping * c^2 * Inv[medium[]] * Dof{d e}, {d e} ];  In Domain; Jacobian Vol; Integration Gauss; }
      Integral { Eig[ c^2 * Inv[medium[]] * Dof{d e}, {d e} ]; Order 1; In Domain; Jacobian Vol; Integration Gauss; }
      Integral { Eig[ plasma^2 * Dof{e}, {e} ];                Order 1; In Metal;  Jacobian Vol; Integration Gauss; }
      Integral { Eig[ -damping * medium[] * Dof{e}, {e} ];     Order 2; In Domain; Jacobian Vol; Integration Gauss; }
      Integral { Eig[ medium[] * Dof{e}, {e} ];                Order 3; In Domain; Jacobian Vol; Integration Gauss; }
    }
  }

  // Quadratic: the current j = plasma^2 e / (lambda - damping) is a second unknown, in the metal alone.
  { Name form_aux; Type FemEquation;
    Quantity {
      { Name e; Type Local; NameOfSpace Hcurl~{WHOLE}; }
      { Name j; Type Local; NameOfSpace Hcurl~{INSIDE}; }
    }
    Equation {
      Integral { [ c^2 * Inv[medium[]] * Dof{d e}, {d e} ]; In Domain; Jacobian Vol; Integration Gauss; }
      Integral { Eig[ medium[] * Dof{e}, {e} ]; Order 2;    In Domain; Jacobian Vol; Integration Gauss; }
      Integral { Eig[ Dof{j}, {e} ];            Order 1;    In Metal;  Jacobian Vol; Integration Gauss; }

      Integral { Eig[ Dof{j}, {j} ];            Order 1;    In Metal;  Jacobian Vol; Integration Gauss; }
      Integral { [ -damping * Dof{j}, {j} ];                In Metal;  Jacobian Vol; Integration Gauss; }
      Integral { [ -plasma^2 * Dof{e}, {j} ];               In Metal;  Jacobian Vol; Integration Gauss; }
    }
  }

  // Cubic in the metal alone, whose field is cut from the rest. The multiplier m ties their tangential parts.
  { Name form_lag; Type FemEquation;
    Quantity {
      { Name ei; Type Local; NameOfSpace Hcurl~{INSIDE}; }
      { Name eo; Type Local; NameOfSpace Hcurl~{OUTSIDE}; }
      { Name m;  Type Local; NameOfSpace Hcurl~{BETWEEN}; }
    }
    Equation {
      Integral { [ -damping * c^2 * Dof{d ei}, {d ei} ];        In Metal; Jacobian Vol; Integration Gauss; }
      Integral { Eig[ c^2 * Dof{d ei}, {d ei} ];       Order 1; In Metal; Jacobian Vol; Integration Gauss; }
      Integral { Eig[ plasma^2 * Dof{ei}, {ei} ];      Order 1; In Metal; Jacobian Vol; Integration Gauss; }
      Integral { Eig[ -damping * Dof{ei}, {ei} ];      Order 2; In Metal; Jacobian Vol; Integration Gauss; }
      Integral { Eig[ Dof{ei}, {ei} ];                 Order 3; In Metal; Jacobian Vol; Integration Gauss; }
      Integral { [ -damping * Dof{m}, {ei} ];                   In Skin;  Jacobian Sur; Integration Gauss; }
      Integral { Eig[ Dof{m}, {ei} ];                  Order 1; In Skin;  Jacobian Sur; Integration Gauss; }

      Integral { [ c^2 * Inv[medium[]] * Dof{d eo}, {d eo} ];   In Outside; Jacobian Vol; Integration Gauss; }
      Integral { Eig[ medium[] * Dof{eo}, {eo} ];      Order 2; In Outside; Jacobian Vol; Integration Gauss; }
      Integral { [ -Dof{m}, {eo} ];                             In Skin;    Jacobian Sur; Integration Gauss; }

      Integral { [ Dof{ei}, {m} ];                              In Skin; Jacobian Sur; Integration Gauss; }
      Integral { [ -Dof{eo}, {m} ];                             In Skin; Jacobian Sur; Integration Gauss; }
    }
  }

  // The magnetic field: curl (1 / eps) curl h = (omega / c)^2 mu h.
  { Name form_h; Type FemEquation;
    Quantity { { Name h; Type Local; NameOfSpace Hcurl~{WHOLE}; } }
    Equation {
      Integral { [ c^2 * Inv[medium[]] * Dof{d h}, {d h} ];                    In Outside; Jacobian Vol; Integration Gauss; }
      Integral { Eig[ c^2 * Dof{d h}, {d h} ]; Factor 1 / eps_metal[$Omega];   In Metal;   Jacobian Vol; Integration Gauss; }
      Integral { Eig[ -medium[] * Dof{h}, {h} ]; Factor $Omega^2;              In Domain;  Jacobian Vol; Integration Gauss; }
    }
  }
}
