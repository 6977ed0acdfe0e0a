// The far field of a scatterer or a dipole, around one vertical plane, or two in space. It goes to pattern.csv,
// and is drawn in pattern.svg.

DefineConstant[ pattern_step = {5, Name "Photonics/3Spectrum/Step of the far field", Min 0, Max 90, Units "degrees",
  Adopt 1,
  Help "0 spares the far field."} ];
ph_in_space = ph_dimension + ph_revolves == 3;

Function {
  // The direction is at $ph_angle from straight up, towards the azimuth $ph_azimuth. In a plane model it lies on a
  // cone.
  ph_axial[] = If (ph_in_space) 0 Else ph_kz_1[$Omega] / ph_k[] EndIf;
  ph_radial[] = Re[Sqrt[ph_outer_eps[$ph_sense] - ph_axial[]^2]];
  ph_far_vector[] = ph_radial[] * Sin[$ph_angle * Pi / 180] * ph_horizontal[$ph_azimuth * Pi / 180]
    + ph_axial[] * ph_z[];
  // The power in a unit of solid angle, or of angle, for an overlap with the probe.
  ph_intensity[] = SquNorm[$1] / $ph_reference
    * If (ph_in_space) Sqrt[Re[ph_outer_eps[$ph_sense]]] / (4 * Pi)^2 Else 1 / (8 * Pi * ph_k[]) EndIf;
}

PostOperation {
  { Name ph_pattern_heading; Hidden 1; NameOfPostProcessing ph_Response; Operation {
    Echo[ "wavelength,azimuth,angle,intensity,intensity_s,intensity_p", File "pattern.csv" ];
  } }
  { Name ph_pattern_row; Hidden 1; NameOfPostProcessing ph_Response; Operation {
    Print[ {2 * Pi / ph_k[] * length_unit, $ph_azimuth,
      $ph_angle, ph_intensity[$ph_amplitudes], ph_intensity[CompX[$ph_amplitudes]],
      ph_intensity[CompY[$ph_amplitudes]]}, Format "%.12g,%g,%g,%.10g,%.10g,%.10g", File > "pattern.csv" ];
  } }
  // The drawing has a polar curve for each plane, with the largest intensity on its circle.
  { Name ph_drawing_start; Hidden 1; NameOfPostProcessing ph_Response; Operation {
    Print[ {2e9 * Pi / ph_k[] * length_unit}, Format StrCat[
      "<svg xmlns='http://www.w3.org/2000/svg' viewBox='-120 -135 240 270' width='90mm' ",
      "font-family='sans-serif' font-size='8' ",
      "text-anchor='middle'><g fill='none' stroke='#bbb' stroke-width='0.5'><circle r='100'/><circle r='50'/>",
      "<path d='M-100 0H100M0-100V100'/></g><text y='-122'>Far field at %.6g nm</text><text y='-104'>0</text>",
      "<text x='110' y='3'>90</text><text y='110'>180</text><text x='-110' y='3'>-90</text>"], File "pattern.svg" ];
  } }
  For ph_l In {0:ph_in_space}
    ph_name = StrChoice[ph_l, "#d55e00", "#0072b2"];
    { Name ph_curve_start~{ph_l}; Hidden 1; NameOfPostProcessing ph_Response; Operation {
      Echo[ StrCat[Sprintf["<text x='%g' y='128' fill='", ph_in_space * (60 * ph_l - 30)], ph_name,
        Sprintf["'>azimuth %g</text>", 90 * ph_l],
        "<polyline fill='none' stroke='", ph_name, "' points='"], File > "pattern.svg" ];
    } }
  EndFor
  { Name ph_curve_point; Hidden 1; NameOfPostProcessing ph_Response; Operation {
    Print[ {$ph_size * Sin[$ph_angle * Pi / 180], -$ph_size * Cos[$ph_angle * Pi / 180]}, Format "%.2f,%.2f",
      File > "pattern.svg" ];
  } }
  { Name ph_curve_end; Hidden 1; NameOfPostProcessing ph_Response; Operation { Echo[ "'/>", File > "pattern.svg" ]; } }
  { Name ph_drawing_end; Hidden 1; NameOfPostProcessing ph_Response; Operation { Echo[ "</svg>", File > "pattern.svg" ];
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
  Evaluate[ $ph_brightest = Max[$ph_brightest, SetVariable[ph_intensity[$ph_amplitudes], ph_l,
    $ph_count]{$ph_intensities}] ];
Return

Macro ph_CurvePoint
  Evaluate[ $ph_size = 100 * GetVariable[ph_l, $ph_count]{$ph_intensities} / $ph_brightest ];
  PostOperation[ph_curve_point];
Return

Macro ph_AroundPlane  // runs the macro ph_body for each direction of the plane ph_l
  Evaluate[ $ph_azimuth = 90 * ph_l, $ph_angle = -180, $ph_count = 0 ];
  While[ $ph_angle <= 180 ] {
    Call ph_body;
    Evaluate[ $ph_count = $ph_count + 1, $ph_angle = -180 + $ph_count * pattern_step ];
  }
Return

Macro ph_Pattern
  If (!ph_periods && pattern_step > 0)
    DeleteFile["pattern.csv"];  DeleteFile["pattern.svg"];
    Test[ $ph_foreign > 0 ] { Warning[StrCat["there is no far field, since ", ph_foreign]]; } {
      Call ph_Reference;
      PostOperation[ph_pattern_heading];
      Evaluate[ $ph_brightest = 1e-300 ];
      PostOperation[ph_drawing_start];
      For ph_l In {0:ph_in_space}
        ph_body = "ph_Direction";  Call ph_AroundPlane;
      EndFor
      For ph_l In {0:ph_in_space}
        PostOperation[ph_curve_start~{ph_l}];
        ph_body = "ph_CurvePoint";  Call ph_AroundPlane;
        PostOperation[ph_curve_end];
      EndFor
      PostOperation[ph_drawing_end];
    }
  EndIf
Return
