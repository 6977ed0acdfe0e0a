// The far field of a scatterer or a dipole, around one vertical plane, or two in space. It goes to pattern.csv.

DefineConstant[ pattern_step = {5, Name "Photonics/3Spectrum/Step of the far field", Min 0, Max 90, Units "degrees", Adopt 1,
  Help "0 spares the far field."} ];
ph_in_space = ph_dimension + ph_revolves == 3;

Function {
  // The direction is at $ph_angle from straight up, towards the azimuth $ph_azimuth. In a plane model it lies on a cone.
  ph_axial[] = If (ph_in_space) 0 Else ph_kz_1[$Omega] / ph_k[] EndIf;
  ph_radial[] = Re[Sqrt[ph_outer_eps[$ph_sense] - ph_axial[]^2]];
  ph_far_vector[] = ph_radial[] * Sin[$ph_angle * Pi / 180] * ph_horizontal[$ph_azimuth * Pi / 180] + ph_axial[] * ph_z[];
  // The power in a unit of solid angle, or of angle, for an overlap with the probe.
  ph_intensity[] = SquNorm[$1] / $ph_reference
    * If (ph_in_space) Sqrt[Re[ph_outer_eps[$ph_sense]]] / (4 * Pi)^2 Else 1 / (8 * Pi * ph_k[]) EndIf;
}

PostOperation {
  { Name ph_pattern_heading; Hidden 1; NameOfPostProcessing ph_Response; Operation {
    Echo[ "wavelength,azimuth,angle,intensity,intensity_s,intensity_p", File "pattern.csv" ];
  } }
  { Name ph_pattern_row; Hidden 1; NameOfPostProcessing ph_Response; Operation {
    Print[ {2 * Pi / ph_k[] * length_unit, $ph_azimuth, $ph_angle, ph_intensity[$ph_amplitudes], ph_intensity[CompX[$ph_amplitudes]],
      ph_intensity[CompY[$ph_amplitudes]]}, Format "%.12g,%g,%g,%.10g,%.10g,%.10g", File > "pattern.csv" ];
  } }
}

Macro ph_Direction
  Evaluate[ $ph_sense = Cos[$ph_angle * Pi / 180] >= 0 ? 1 : -1, $ph_amplitudes = ph_0[] ];
  // Nothing gets far in a medium with loss.
  Test[ ph_is_clear[ph_outer_eps[$ph_sense] - ph_axial[]^2] ] {
    Evaluate[ $ph_lateral = Norm[ph_far_vector[]], $ph_vertical = ph_radial[] * Abs[Cos[$ph_angle * Pi / 180]] ];
    Evaluate[ $ph_along = -($ph_lateral > 0 ? ph_far_vector[] / $ph_lateral : ph_horizontal[$ph_azimuth * Pi / 180]) ];
    PostOperation[ph_probe];
  }
  PostOperation[ph_pattern_row];
Return

Macro ph_Pattern
  If (!ph_periods && pattern_step > 0)
    DeleteFile["pattern.csv"];
    Test[ $ph_foreign > 0 ] { Warning[StrCat["there is no far field, since ", ph_foreign]]; } {
      Call ph_Reference;
      PostOperation[ph_pattern_heading];
      For ph_l In {0:ph_in_space}
        Evaluate[ $ph_azimuth = 90 * ph_l, $ph_angle = -180 ];
        While[ $ph_angle <= 180 ] { Call ph_Direction;  Evaluate[ $ph_angle = $ph_angle + pattern_step ]; }
      EndFor
    }
  EndIf
Return
