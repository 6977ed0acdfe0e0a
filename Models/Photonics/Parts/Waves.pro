// Plane waves in each sector: the incident one, and a *probe* that measures what leaves in one direction.

Include "Background.pro";

ph_incident = 1;  ph_probe = 2;

Function {
  ph_horizontal[] = Cos[$1] * ph_x[] + Sin[$1] * ph_upwards[] /\ ph_x[];  // at an azimuth

  ph_sense~{ph_incident}[] = ph_cosine >= 0 ? 1 : -1;
  ph_along~{ph_incident}[] = ph_horizontal[ph_azimuth];
  ph_incident_index[] = Re[Sqrt[ph_outer_eps[ph_sense~{ph_incident}[]]]];
  ph_lateral~{ph_incident}[] = ph_sine * ph_incident_index[];
  ph_vertical~{ph_incident}[] = Abs[ph_cosine] * ph_incident_index[];

  // The probe runs against the wave that it measures. The resolution sets these variables.
  ph_sense~{ph_probe}[] = $ph_sense;
  ph_along~{ph_probe}[] = $ph_along;
  ph_lateral~{ph_probe}[] = $ph_lateral;
  ph_vertical~{ph_probe}[] = $ph_vertical;

  For ph_w In {ph_incident:ph_probe}
    Call ph_LayeredWave;
  EndFor

  // For [m, k r sin(theta), the horizontal direction a]: the order m of exp(i k a . r) times a vector, as the tensor
  // that acts on that vector. It follows from the expansion of Jacobi and Anger.
  ph_bessel[] = Complex[Cos[$1 * Pi / 2], Sin[$1 * Pi / 2]] * Jn[$1, $2];
  ph_turned[] = Tensor[$1, 0, -$2,  0, $3, 0,  $2, 0, $1];
  ph_azimuthal[] = Exp[-ph_i[] * $1 * Atan2[-CompZ[$3], CompX[$3]]]
    * ph_turned[(ph_bessel[$1 - 1, $2] + ph_bessel[$1 + 1, $2]) / 2, (ph_bessel[$1 - 1, $2] - ph_bessel[$1 + 1, $2])
      / (2 * ph_i[]),
                ph_bessel[$1, $2]]
    * ph_turned[CompX[$3], -CompZ[$3], 1];

  // A wave is a tensor whose first two columns are E and curl E.
  ph_E_of[] = $1 * Vector[1, 0, 0];
  ph_curl_of[] = $1 * Vector[0, 1, 0];

  // For [wave, V, curl V]: what the wave adds to the equation of the scattered field. In the interior it is what the
  // wave leaves of Maxwell's equations. In the layer it stands for the wave's flux through the entrance.
  ph_edge_load[] = ph_weight[] * ph_curl_of[$1] /\ ph_fade_gradient[];
  ph_load[] = ph_fade[] * ph_form[$Omega, 0, ph_E_of[$1], ph_curl_of[$1], $2, $3] + ph_edge_load[$1] * $2;

  // For [wave W, E, curl E], integrated over the layer: the flux of E x curl W - W x curl E through its entrance. By
  // Lorentz's reciprocity, that is the amplitude which E sends against W.
  ph_response[] = ph_form[$Omega, ph_length, $2, $3, ph_fade[] * ph_E_of[$1], ph_fade[] * ph_curl_of[$1]
    + ph_fade_gradient[] /\ ph_E_of[$1]];
  ph_overlap[] = ph_response[$1, $2, $3] - ph_load[$1, $2, $3];
}

// Defines ph_part~{ph_w}~{ph_s}[is_p], the part of a wave that belongs to a sector. That of the probe has the opposite
// azimuthal order, since it is a test field.
Macro ph_WaveInSector
  ph_spread~{ph_w}~{ph_s}[] =
    If (ph_revolves)
      ph_azimuthal[(ph_w == ph_probe ? -1 : 1) * ph_order~{ph_s}, ph_k[] * ph_lateral~{ph_w}[] * X[], ph_along~{ph_w}[]]
    Else
      Exp[ph_i[] * ph_k[] * ph_lateral~{ph_w}[] * ph_along~{ph_w}[] * $1]
    EndIf * ph_wave~{ph_w}[$1, $2];
  ph_part~{ph_w}~{ph_s}[] = (0 * ph_1[]
    For ph_fx In {1:(ph_parity_0_0 ? -1 : 1):-2} For ph_fy In {1:(ph_parity_0_1 ? -1
      : 1):-2} For ph_fz In {1:(ph_parity_0_2 ? -1 : 1):-2}
      + (ph_fx < 0 ? ph_parity~{ph_s}~{0} : 1) * (ph_fy < 0 ? ph_parity~{ph_s}~{1} : 1) * (ph_fz < 0
        ? ph_parity~{ph_s}~{2} : 1)
      * TensorDiag[ph_fx, ph_fy, ph_fz] * ph_spread~{ph_w}~{ph_s}[TensorDiag[ph_fx, ph_fy, ph_fz] * XYZ[], $1]
      * TensorDiag[1, ph_fx * ph_fy * ph_fz, 0]
    EndFor EndFor EndFor) / ph_copies;
Return

Function {
  For ph_s In {1:ph_sectors}
    For ph_w In {ph_incident:ph_probe}
      Call ph_WaveInSector;
    EndFor
    ph_incoming~{ph_s}[] = 0 * ph_1[]
      If (!ph_emits && ph_p_part != 0) + ph_p_part * ph_part~{ph_incident}~{ph_s}[1] EndIf
      If (!ph_emits && ph_s_part != 0) + ph_s_part * ph_lag[] * ph_part~{ph_incident}~{ph_s}[0] EndIf;
  EndFor
}

// The amplitudes s and p that the scattered field of the sector ph_s sends against the probe.
Macro ph_Amplitudes
  Vector[ph_overlap[ph_part~{ph_probe}~{ph_s}[0], Call ph_E;, Call ph_CurlE;],
         ph_overlap[ph_part~{ph_probe}~{ph_s}[1], Call ph_E;, Call ph_CurlE;], 0]
Return
