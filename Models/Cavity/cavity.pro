// The modes of a pillbox: a closed cylinder with perfectly conducting walls.
//
//   solver cavity.pro -solve modes -pos fields
//
// Units are SI, so omega is in rad/s. The exact values are c sqrt((x / radius)^2 + (p pi / height)^2), where x is a zero
// of the Bessel function J_m for the modes TM_mnp, and of its derivative for TE_mnp. Those with m > 0 come in pairs.

Include "cavity_data.pro";
Include "../Methods.pro";

DefineConstant[
  epsr = {1, Name "2Material/1Permittivity", Label "Relative permittivity", Min 1, Max 12, Step 0.1,
    Help "Of the material that fills the cavity."},
  fe_order = {2, Name "4Mesh/3Order", Label "Order of the elements", Choices {1, 2},
    Help "The error of an eigenvalue falls as the cell size to twice this power."},
  neig = {4, Name "5Search/1Count", Label "Number of modes", Min 1, Max 50, Step 1,
    Help "Those nearest the target, in omega^2."},
  frequency = {1.4, Name "5Search/2Target", Label "Target frequency", Units "GHz", Min 0.1, Max 10, Step 0.1,
    Help "Keep it nearer to the wanted modes than to 0, where every gradient is a static mode."}
];
c = 299792458;

Group {
  Inside = Region[INSIDE];
  Wall = Region[WALL];
}

Constraint { { Name Conductor; Case { { Region Wall; Value 0; } } } }

// Edge elements keep the tangential field continuous and let the normal one jump. Nodal ones would give false modes.
FunctionSpace {
  { Name Hcurl; Type Form1;
    BasisFunction {
      { Name s1; NameOfCoef e_1; Function BF_Edge; Support Inside; Entity EdgesOf[All]; }
      If (fe_order == 2)
        { Name s2; NameOfCoef e_2; Function BF_Edge_2E;   Support Inside; Entity EdgesOf[All]; }
        { Name s3; NameOfCoef e_3; Function BF_Edge_3F_a; Support Inside; Entity FacetsOf[All]; }
        { Name s4; NameOfCoef e_4; Function BF_Edge_3F_b; Support Inside; Entity FacetsOf[All]; }
      EndIf
    }
    Constraint {
      For i In {1:(fe_order == 2 ? 4 : 1)}
        { NameOfCoef e~{i}; EntityType Auto; NameOfConstraint Conductor; }
      EndFor
    }
  }
}

// curl curl e = (omega / c)^2 epsr e. DtDtDof stands for the factor -omega^2.
Formulation {
  { Name Electric; Type FemEquation;
    Quantity { { Name e; Type Local; NameOfSpace Hcurl; } }
    Equation {
      Integral { [ Dof{d e}, {d e} ];                 In Inside; Jacobian Vol; Integration Gauss; }
      Integral { DtDtDof[ epsr / c^2 * Dof{e}, {e} ]; In Inside; Jacobian Vol; Integration Gauss; }
    }
  }
}

Resolution {
  { Name modes;
    System { { Name A; NameOfFormulation Electric; } }
    Operation {
      GenerateSeparate[A];
      EigenSolve[A, neig, (2 * Pi * frequency * 1e9)^2, 0];  // the problem is linear in omega^2, and so is its target
      SaveSolutions[A];
    }
  }
}

PostProcessing {
  { Name fields; NameOfFormulation Electric;
    Quantity {
      { Name e; Value { Local { [ {e} ]; In Inside; Jacobian Vol; } } }
      // Faraday's law gives the flux density, which peaks a quarter of a period away.
      { Name b; Value { Local { [ {d e} / $EigenvalueReal ]; In Inside; Jacobian Vol; } } }
    }
  }
}

PostOperation {
  { Name fields; NameOfPostProcessing fields;
    Operation {
      Print[ e, OnElementsOf Inside, File "e.pos", Name "Electric field", EigenvalueLegend ];
      Print[ b, OnElementsOf Inside, File "b.pos", Name "Magnetic flux density", EigenvalueLegend ];
    }
  }
}
