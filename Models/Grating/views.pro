// The fields of the modes, and what the Run button of Gmsh does.

Function {
  // With Z0 the impedance of free space:  curl E = i (omega / c) mu Z0 H,  curl Z0 H = -i (omega / c) eps E.
  ik[] = Complex[0, 1] * omega[] / Sqrt[c2];
  eps[Rod] = (eps_inf - omega_d^2 / (omega[] * (omega[] + Complex[0, gamma_d]))) * stretch[];
  eps[Outside] = stretch[];
  h_of_curl_e[] = CompZ[nu[] * $1] / ik[];
  e_of_grad_h[] = Inv[eps[]] * (Vector[0, 0, 1] /\ $1) / ik[];
}

// views_nep, views_pep, views_aux, views_lag and views_h. Each mode is one step of a view. EigenSolve itself sends the
// frequencies to Gmsh, as GetDP/Re(Omega) and GetDP/Im(Omega).
For k In {0:4}
  PostProcessing {
    { Name StringToName[StrCat["post_", variants(k)]]; NameOfFormulation StringToName[StrCat["form_", variants(k)]];
      Quantity {
        If (k < 3)
          { Name e;  Value { Term { [ {E} ];                In Cell; Jacobian Area; } } }
          { Name hz; Value { Term { [ h_of_curl_e[{d E}] ]; In Cell; Jacobian Area; } } }
        ElseIf (k == 3)
          { Name e;  Value { Term { [ {Ei} ];                In Rod;     Jacobian Area; }
                             Term { [ {Eo} ];                In Outside; Jacobian Area; } } }
          { Name hz; Value { Term { [ h_of_curl_e[{d Ei}] ]; In Rod;     Jacobian Area; }
                             Term { [ h_of_curl_e[{d Eo}] ]; In Outside; Jacobian Area; } } }
        Else
          { Name e;  Value { Term { [ e_of_grad_h[{d h}] ]; In Cell; Jacobian Area; } } }
          { Name hz; Value { Term { [ {h} ];                In Cell; Jacobian Area; } } }
        EndIf
      }
    }
  }

  PostOperation {
    { Name StringToName[StrCat["views_", variants(k)]];
      NameOfPostProcessing StringToName[StrCat["post_", variants(k)]];
      Operation {
        Print[ e,  OnElementsOf Cell, File "e.pos",  Name "E",  EigenvalueLegend ];
        Print[ hz, OnElementsOf Cell, File "hz.pos", Name "Hz", EigenvalueLegend ];
        // Gmsh merges this too, and hides the mesh, which would cover the fields.
        Echo[ "Mesh.SurfaceEdges = 0; Geometry.Points = 0; Geometry.Curves = 0;", File "display.pos" ];
      }
    }
  }
EndFor

// Run solves the formulation that is chosen.
DefineConstant[
  resolution_menu = {StrCat["res_", variants(formulation)], Name "GetDP/1ResolutionChoices", ReadOnly 1, Visible 0},
  post_menu = {StrCat["views_", variants(formulation)], Name "GetDP/2PostOperationChoices", ReadOnly 1, Visible 0}
];
