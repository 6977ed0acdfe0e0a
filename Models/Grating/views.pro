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

// The region is an option of the solver and not a part of the model, so Gmsh passes it on the command line that it
// composes here. In a terminal, give -rg_interval_endpoints and -nep_all yourself.
DefineConstant[
  search = {0, Name "5Search/4Region",
    Choices {0 = "None", 1 = "Keep to a region", 2 = "Find every mode in a region"},
    Help "A rectangle of the complex plane. To find every mode in it ignores the count and the target."},
  omega_min = {0.05, Name "5Search/5Lowest frequency", Label "Region: Re(omega) from", Units "2πc/a",
    Min 0, Max 2, Step 0.05, Visible search > 0, Help "Stay above 0, where every gradient is a solution."},
  omega_max = {0.5, Name "5Search/6Highest frequency", Label "Region: Re(omega) to", Units "2πc/a",
    Min 0, Max 2, Step 0.05, Visible search > 0, Help "Plasmons and corner modes crowd between 0.55 and 0.95."},
  decay_min = {0, Name "5Search/7Lowest decay", Label "Region: -Im(omega) from", Units "2πc/a",
    Min 0, Max 1, Step 0.01, Visible search > 0, Help "0 is the real axis."},
  decay_max = {0.1, Name "5Search/8Highest decay", Label "Region: -Im(omega) to", Units "2πc/a",
    Min 0, Max 1, Step 0.01, Visible search > 0, Help "Most modes that decay fast belong to the PMLs."}
];

command = StrCat["-solve res_", variants(formulation), " -pos views_", variants(formulation)];
If (search > 0)
  command = StrCat[command,
    Sprintf[" -rg_interval_endpoints %.15g,%.15g,%.15g,%.15g", decay_min, decay_max, omega_min, omega_max]];
EndIf
If (search == 2)
  command = StrCat[command, " -nep_all"];
EndIf

DefineConstant[
  compute_command = {Str[command], Name "GetDP/9ComputeCommand", ReadOnly 1, Visible 0},
  resolution_menu = {StrCat["res_", variants(formulation)], Name "GetDP/1ResolutionChoices", Visible 0},
  post_menu = {StrCat["views_", variants(formulation)], Name "GetDP/2PostOperationChoices", Visible 0}
];
