// The perfectly matched layer. It moves each point by a complex shift, so that an outgoing wave decays on its way.
// The shift points outwards. At the far end it is ph_stretch[] times the argument of these functions, the *length* of
// the layer: 1 as a rule, and 0 for no stretch at all.

ph_pml() = GetRegions[Pml];
ph_onset = 0.3;  // the slope at the entrance, over the mean slope

Function {
  DefineFunction[ ph_stretch ];  // by each kind of model
  If (ph_is_open)
    ph_depth[Pml] = PmlDepth[]{ph_pml()};
    ph_slope[Pml] = PmlDepthGradient[]{ph_pml()};
    If (ph_conducts)
      ph_depth[Region[{Sheets, ImpedanceWalls}]] = PmlDepth[]{ph_pml()};
      ph_slope[Region[{Sheets, ImpedanceWalls}]] = PmlDepthGradient[]{ph_pml()};
    EndIf
    ph_radius[] = PmlRadius[]{ph_pml()};
  Else
    ph_radius[] = 0;
  EndIf
  ph_depth[All] = ph_0[];
  ph_slope[All] = 0 * ph_1[];

  ph_is_deep[] = Norm[ph_depth[]] > 0;

  // The stretch starts gently: the cells must resolve the wave where it is still strong, and not after. Any further
  // length lies near the far end, which only waves that graze the layer reach.
  ph_profile[] = ($1 > 0) * (ph_onset + (1 - ph_onset) * $2 + ($1 - 1) * $2^4);  // of the length, and the depth squared
  ph_profile_slope[] = ($1 > 0) * (1 - ph_onset + 4 * ($1 - 1) * $2^3);
  ph_shift[] = ph_stretch[] * ph_profile[$1, SquNorm[ph_depth[]]] * ph_depth[];
  ph_shift_gradient[] = ph_stretch[] * (ph_profile[$1, SquNorm[ph_depth[]]] * ph_1[]
    + 2 * ph_profile_slope[$1, SquNorm[ph_depth[]]] * SquDyadicProduct[ph_depth[]]) * ph_slope[];

  // A weight that falls smoothly from 1 in the interior to 0 at the far end, and its gradient. It turns integrals over
  // the entrance of the layer into integrals over its cells, which are more accurate and need no group.
  ph_fade[] = Max[1 - SquNorm[ph_depth[]], 0]^3;
  ph_fade_gradient[] = -6 * Max[1 - SquNorm[ph_depth[]], 0]^2 * Transpose[ph_slope[]] * ph_depth[];
}
