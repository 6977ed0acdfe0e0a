// One eigenproblem in five statements, each with its resolution. The solver's eigenvalue is lambda = i omega, in which
// the permittivity of the rod has real coefficients:
//
//   eps(lambda) = eps_inf + omega_d^2 / (lambda (lambda - gamma_d))
//
// and the wave equation reads  c^2 curl (nu curl E) + lambda^2 eps E = 0.
// In a term, Dof{E} is the unknown field and {E} the test function. `Order n` multiplies the term by lambda^n.

Formulation {
  // NEP-E: the equation as it stands. `Rational n` multiplies a term by the n-th function that EigenSolve lists.
  // Each further material would add one term.
  { Name form_nep; Type FemEquation;
    Quantity { { Name E; Type Local; NameOfSpace EdgesInCell; } }
    Equation {
      Integral { Eig[ c2 * nu[] * Dof{d E}, {d E} ]; Rational 1; In Cell;    Jacobian Area; Integration Exact; }
      Integral { Eig[ stretch[] * Dof{E}, {E} ];     Rational 2; In Outside; Jacobian Area; Integration Exact; }
      Integral { Eig[ Dof{E}, {E} ];                 Rational 3; In Rod;     Jacobian Area; Integration Exact; }
    }
  }

  // PEP-E: the same times (lambda - gamma_d), a cubic. Each further pole would raise the degree.
  //   (lambda - gamma_d) (c^2 curl nu curl + lambda^2 eps_static) E + lambda omega_d^2 E = 0
  { Name form_pep; Type FemEquation;
    Quantity { { Name E; Type Local; NameOfSpace EdgesInCell; } }
    Equation {
      Integral { Eig[ eps_static[] * Dof{E}, {E} ];            Order 3; In Cell; Jacobian Area; Integration Exact; }
      Integral { Eig[ -gamma_d * eps_static[] * Dof{E}, {E} ]; Order 2; In Cell; Jacobian Area; Integration Exact; }
      Integral { Eig[ c2 * nu[] * Dof{d E}, {d E} ];           Order 1; In Cell; Jacobian Area; Integration Exact; }
      Integral { [ -gamma_d * c2 * nu[] * Dof{d E}, {d E} ];            In Cell; Jacobian Area; Integration Exact; }
      Integral { Eig[ omega_d^2 * Dof{E}, {E} ];               Order 1; In Rod;  Jacobian Area; Integration Exact; }
    }
  }

  // Aux-E: a second unknown A in the rod, proportional to the electrons' current, takes the pole. The problem is
  // quadratic however many poles there are, and larger.
  //   (c^2 curl nu curl + lambda^2 eps_static) E + lambda omega_d A = 0,    (lambda - gamma_d) A = omega_d E
  { Name form_aux; Type FemEquation;
    Quantity {
      { Name E; Type Local; NameOfSpace EdgesInCell; }
      { Name A; Type Local; NameOfSpace EdgesInRod; }
    }
    Equation {
      Integral { [ c2 * nu[] * Dof{d E}, {d E} ];            In Cell; Jacobian Area; Integration Exact; }
      Integral { Eig[ eps_static[] * Dof{E}, {E} ]; Order 2; In Cell; Jacobian Area; Integration Exact; }
      Integral { Eig[ omega_d * Dof{A}, {E} ];      Order 1; In Rod;  Jacobian Area; Integration Exact; }

      Integral { Eig[ Dof{A}, {A} ];                Order 1; In Rod;  Jacobian Area; Integration Exact; }
      Integral { [ -gamma_d * Dof{A}, {A} ];                 In Rod;  Jacobian Area; Integration Exact; }
      Integral { [ -omega_d * Dof{E}, {A} ];                 In Rod;  Jacobian Area; Integration Exact; }
    }
  }

  // Lag-E: the fields inside and outside the rod are separate unknowns, so that only the rod's equation is multiplied
  // by (lambda - gamma_d), and further materials would not raise the degree. The multiplier L on the rim is the
  // boundary term of both equations, with opposite signs, and its own equation joins the tangential fields.
  { Name form_lag; Type FemEquation;
    Quantity {
      { Name Ei; Type Local; NameOfSpace EdgesInRod; }
      { Name Eo; Type Local; NameOfSpace EdgesOutside; }
      { Name L;  Type Local; NameOfSpace EdgesOnRim; }
    }
    Equation {
      Integral { Eig[ eps_inf * Dof{Ei}, {Ei} ];            Order 3; In Rod; Jacobian Area;   Integration Exact; }
      Integral { Eig[ -gamma_d * eps_inf * Dof{Ei}, {Ei} ]; Order 2; In Rod; Jacobian Area;   Integration Exact; }
      Integral { Eig[ omega_d^2 * Dof{Ei}, {Ei} ];          Order 1; In Rod; Jacobian Area;   Integration Exact; }
      Integral { Eig[ c2 * Dof{d Ei}, {d Ei} ];             Order 1; In Rod; Jacobian Area;   Integration Exact; }
      Integral { [ -gamma_d * c2 * Dof{d Ei}, {d Ei} ];              In Rod; Jacobian Area;   Integration Exact; }
      Integral { Eig[ Dof{L}, {Ei} ];                       Order 1; In Rim; Jacobian Length; Integration Exact; }
      Integral { [ -gamma_d * Dof{L}, {Ei} ];                        In Rim; Jacobian Length; Integration Exact; }

      Integral { [ c2 * nu[] * Dof{d Eo}, {d Eo} ];         In Outside; Jacobian Area;   Integration Exact; }
      Integral { Eig[ stretch[] * Dof{Eo}, {Eo} ]; Order 2; In Outside; Jacobian Area;   Integration Exact; }
      Integral { [ -Dof{L}, {Eo} ];                         In Rim;     Jacobian Length; Integration Exact; }

      Integral { [ Dof{Ei}, {L} ];  In Rim; Jacobian Length; Integration Exact; }
      Integral { [ -Dof{Eo}, {L} ]; In Rim; Jacobian Length; Integration Exact; }
    }
  }

  // PEP-h: the magnetic field h, along the rods, solves  -c^2 div (grad h / eps) + lambda^2 mu_zz h = 0.
  // The numerator of eps, n2 lambda^2 + n1 lambda + n0, multiplies it into a quartic. In a PML, 1 / eps turned by a
  // right angle is the stretch again.
  n0 = omega_d^2;  n1 = -gamma_d * eps_inf;  n2 = eps_inf;
  { Name form_h; Type FemEquation;
    Quantity { { Name h; Type Local; NameOfSpace NodesInCell; } }
    Equation {
      Integral { Eig[ c2 * Dof{d h}, {d h} ];            Order 2; In Rod; Jacobian Area; Integration Exact; }
      Integral { Eig[ -gamma_d * c2 * Dof{d h}, {d h} ]; Order 1; In Rod; Jacobian Area; Integration Exact; }

      Integral { Eig[ n2 * c2 * stretch[] * Dof{d h}, {d h} ]; Order 2; In Outside; Jacobian Area; Integration Exact; }
      Integral { Eig[ n1 * c2 * stretch[] * Dof{d h}, {d h} ]; Order 1; In Outside; Jacobian Area; Integration Exact; }
      Integral { [ n0 * c2 * stretch[] * Dof{d h}, {d h} ];             In Outside; Jacobian Area; Integration Exact; }

      Integral { Eig[ n2 * CompZZ[stretch[]] * Dof{h}, {h} ]; Order 4; In Cell; Jacobian Area; Integration Exact; }
      Integral { Eig[ n1 * CompZZ[stretch[]] * Dof{h}, {h} ]; Order 3; In Cell; Jacobian Area; Integration Exact; }
      Integral { Eig[ n0 * CompZZ[stretch[]] * Dof{h}, {h} ]; Order 2; In Cell; Jacobian Area; Integration Exact; }
    }
  }
}

variants() = Str["nep", "pep", "aux", "lag", "h"];

// res_nep, res_pep, res_aux, res_lag and res_h. The target is a value of lambda = -Im(omega) + i Re(omega).
Resolution {
  For k In {0:4}
    { Name StringToName[StrCat["res_", variants(k)]];
      System { { Name Modes; NameOfFormulation StringToName[StrCat["form_", variants(k)]]; Type Complex; } }
      Operation {
        If (search > 0)  // as these options would on the command line, which wins
          SetGlobalSolverOptions[Sprintf["-nep_all %g -rg_interval_endpoints %.15g,%.15g,%.15g,%.15g", search == 2,
                                         decay_min, decay_max, omega_min, omega_max]];
        EndIf
        GenerateSeparate[Modes];  // one matrix for each function of lambda
        If (k == 0)
          // The numerators, then the denominators, from the highest power down: 1, lambda^2 and lambda^2 eps(lambda).
          EigenSolve[Modes, neig, target_decay, target_omega, oscillates[],
            {{1}, {1, 0, 0}, {n2, n1, n0, 0}},
            {{1}, {1},       {1, -gamma_d}}];
        Else
          EigenSolve[Modes, neig, target_decay, target_omega, oscillates[]];
        EndIf
        If (save)  SaveSolutions[Modes];  EndIf
      }
    }
  EndFor
}
