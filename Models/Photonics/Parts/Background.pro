// The background of a scatterer, which is a stack of uniform layers, and a plane wave in it.

If (!Exists[layers])
  layers() = {ph_pml(0)};
EndIf
ph_layers() = layers();
ph_given = #layers();
If (ph_parity_0~{ph_up})  // the mesh holds the upper half of the stack
  For ph_l In {ph_given - 2:0:-1}
    ph_layers() += layers(ph_l);
  EndFor
EndIf
ph_last = #ph_layers() - 1;

// The height of the face under each layer is an end of a region beside it, if that region makes no other layer.
Function {
  For ph_l In {0:ph_given - 1}
    ph_is_single~{ph_l} = ph_given - 1;
    For ph_n In {0:ph_given - 1}
      ph_is_single~{ph_l} -= layers(ph_n) != layers(ph_l);
    EndFor
    ph_is_single~{ph_l} = ph_is_single~{ph_l} == 0;
    ph_others() = ph_pml();  ph_others() -= layers(ph_l);
    If (#ph_others() == #ph_pml())
      Error(Sprintf["layers() lists regions of the group Pml, and %g is not in it", layers(ph_l)]);
    EndIf
  EndFor
  For ph_l In {0:ph_given - 2}
    If (ph_is_single~{ph_l + 1})
      ph_face~{ph_l}[] = RegionMax[]{layers(ph_l + 1)} * ph_upwards[];
    ElseIf (ph_is_single~{ph_l})
      ph_face~{ph_l}[] = RegionMin[]{layers(ph_l)} * ph_upwards[];
    Else
      Error("of two neighbours in layers(), one must have a region to itself: give the layers numbers of their own");
    EndIf
  EndFor
  For ph_l In {ph_given - 1:ph_last - 1}
    ph_face~{ph_l}[] = -ph_face~{ph_last - 1 - ph_l}[];
  EndFor
}

Function {
  ph_k[] = $Omega / ph_c;
  For ph_l In {0:ph_last}
    ph_layer_eps~{ph_l}[] = CompXX[InRegion[eps[$Omega]]{ph_layers(ph_l)}];
  EndFor
  ph_background[] = For ph_l In {0:ph_last - 1} XYZ[] * ph_upwards[] > ph_face~{ph_l}[] ? ph_layer_eps~{ph_l}[] : EndFor
    ph_layer_eps~{ph_last}[];
  ph_is_background[] = Norm[(eps[$Omega] * ph_1[] - ph_background[] * ph_1[]) / ph_background[]]
    + Norm[ph_mu[$Omega] * ph_1[] - ph_1[]] < 1e-9;

  // The permittivity above the stack for the argument 1, and below it for -1.
  ph_outer_eps[] = $1 > 0 ? ph_layer_eps_0[] : ph_layer_eps~{ph_last}[];
  ph_is_clear[] = Re[$1] > 0 && Abs[Im[$1]] <= 1e-12 * Re[$1];
  // The root that travels on, or decays.
  ph_root[] = Re[Sqrt[$1]] + Im[Sqrt[$1]] < 0 ? -Sqrt[$1] : Sqrt[$1];
  // Airy's sum, for [Fresnel's coefficient, what comes back from behind the face].
  ph_airy[] = ($1 + $2) / (1 + $1 * $2);
}

// Defines the wave ph_w. It takes these functions, in which wavenumbers are in units of k:
//
//   ph_sense~{ph_w}[]     1 if the wave comes from above, and -1 if from below
//   ph_along~{ph_w}[]     the horizontal unit vector along which it travels
//   ph_lateral~{ph_w}[]   its wavenumber along that
//   ph_vertical~{ph_w}[]  its vertical wavenumber where it comes from
//
// and gives ph_wave~{ph_w}[point, is_p]: the tensor whose first two columns are E and curl E, without the horizontal
// phase. The incoming E has the amplitude 1 at the origin.
//
// Here layers are numbered as the wave meets them, and heights count towards where it comes from. The amplitudes are
// those of E for s, and of H for p. Each refers to the face from which its wave decays, so thick metal does no harm.
Macro ph_LayeredWave
  For ph_l In {0:ph_last}
    ph_eps~{ph_w}~{ph_l}[] = ph_sense~{ph_w}[] > 0 ? ph_layer_eps~{ph_l}[] : ph_layer_eps~{ph_last - ph_l}[];
    ph_normal~{ph_w}~{ph_l}[] = ph_root[ph_eps~{ph_w}~{ph_l}[] - ph_eps~{ph_w}~{0}[] + ph_vertical~{ph_w}[]^2];
    ph_admits~{ph_w}~{ph_l}[] = ph_normal~{ph_w}~{ph_l}[] / ($1 ? ph_eps~{ph_w}~{ph_l}[] : 1);
    ph_front~{ph_w}~{ph_l}[] = If (ph_l == 0) 0 Else ph_sense~{ph_w}[] > 0 ? ph_face~{ph_l - 1}[]
      : -ph_face~{ph_last - ph_l}[] EndIf;
    ph_phase~{ph_w}~{ph_l}[] = Exp[ph_i[] * ph_k[] * ph_normal~{ph_w}~{ph_l}[] * $1];
  EndFor

  // The reflection at the back of each layer, and the same seen from its front.
  ph_echo~{ph_w}~{ph_last}[] = 0;
  For ph_l In {ph_last - 1:0:-1}
    ph_crossing~{ph_w}~{ph_l}[] = ph_phase~{ph_w}~{ph_l}[ph_front~{ph_w}~{ph_l}[] - ph_front~{ph_w}~{ph_l + 1}[]];
    ph_fresnel~{ph_w}~{ph_l}[] = 2 / (1 + ph_admits~{ph_w}~{ph_l + 1}[$1] / ph_admits~{ph_w}~{ph_l}[$1]) - 1;
    ph_reflection~{ph_w}~{ph_l}[] = ph_airy[ph_fresnel~{ph_w}~{ph_l}[$1], ph_echo~{ph_w}~{ph_l + 1}[$1]];
    ph_echo~{ph_w}~{ph_l}[] = ph_reflection~{ph_w}~{ph_l}[$1] * ph_crossing~{ph_w}~{ph_l}[]^2;
  EndFor

  // The amplitude that enters each layer.
  ph_entering~{ph_w}~{0}[] = 1;
  For ph_l In {0:ph_last - 1}
    ph_entering~{ph_w}~{ph_l + 1}[] = ph_entering~{ph_w}~{ph_l}[$1] * ph_crossing~{ph_w}~{ph_l}[]
      * (1 + ph_fresnel~{ph_w}~{ph_l}[$1]) / (1 + ph_fresnel~{ph_w}~{ph_l}[$1] * ph_echo~{ph_w}~{ph_l + 1}[$1]);
  EndFor

  // For [height, is_p]: the vector of the amplitude, of its vertical slope over -i k, and of the permittivity.
  For ph_l In {0:ph_last}
    ph_in_layer~{ph_w}~{ph_l}[] = Vector[0, 0, ph_eps~{ph_w}~{ph_l}[]] + ph_entering~{ph_w}~{ph_l}[$2]
      * (ph_phase~{ph_w}~{ph_l}[ph_front~{ph_w}~{ph_l}[] - $1] * Vector[1, ph_normal~{ph_w}~{ph_l}[], 0]
      If (ph_l < ph_last)
        + ph_crossing~{ph_w}~{ph_l}[] * ph_reflection~{ph_w}~{ph_l}[$2]
        * ph_phase~{ph_w}~{ph_l}[$1 - ph_front~{ph_w}~{ph_l + 1}[]] * Vector[1, -ph_normal~{ph_w}~{ph_l}[], 0]
      EndIf);
  EndFor
  ph_in_stack~{ph_w}[] = For ph_l In {0:ph_last - 1} $1 > ph_front~{ph_w}~{ph_l + 1}[]
    ? ph_in_layer~{ph_w}~{ph_l}[$1, $2] : EndFor
    ph_in_layer~{ph_w}~{ph_last}[$1, $2];

  // From that vector: the field across the plane of incidence, and its curl over i k.
  ph_across~{ph_w}[] = CompX[$1] * ph_upwards[] /\ ph_along~{ph_w}[];
  ph_within~{ph_w}[] = CompX[$1] * ph_lateral~{ph_w}[] * ph_upwards[] + CompY[$1] * ph_sense~{ph_w}[]
    * ph_along~{ph_w}[];
  ph_columns~{ph_w}[] = Transpose[$2
    ? Sqrt[ph_eps~{ph_w}~{0}[]] * TensorV[ph_within~{ph_w}[$1] / CompZ[$1], -ph_i[] * ph_k[] * ph_across~{ph_w}[$1],
      ph_0[]]
    : TensorV[ph_across~{ph_w}[$1], ph_i[] * ph_k[] * ph_within~{ph_w}[$1], ph_0[]]];
  ph_wave~{ph_w}[] = ph_columns~{ph_w}[ph_in_stack~{ph_w}[ph_sense~{ph_w}[] * $1 * ph_upwards[], $2], $2];
Return
