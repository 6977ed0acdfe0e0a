// The source of a spectrum, and the sectors that it excites. Their fields add up to the response.

DefineConstant[
  source = {StrChoice[ph_has_dipole, "dipole", "wave"], Name "Photonics/3Spectrum/1Source", Choices {"wave", "dipole"},
    Adopt 1},
  wave_angle = {0, Name "Photonics/3Spectrum/2Angle of incidence", Min 0, Max 180, Step 5, Units "degrees", Adopt 1,
    Help "0 comes from straight above, and 180 from below."},
  wave_azimuth = {0, Name "Photonics/3Spectrum/3Azimuth", Min 0, Max 360, Step 15, Units "degrees", Adopt 1,
    Help "Of the plane of incidence. At 0 the wave travels towards +x."},
  wave_polarisation = {GetForced[ph_has_hz, 1] ? 0 : 90, Name "Photonics/3Spectrum/4Polarisation", Min 0, Max 180,
    Step 15,
    Units "degrees", Adopt 1, Help "0 is p, with E in the plane of incidence, and 90 is s."},
  wave_phase = {0, Name "Photonics/3Spectrum/5Phase of s", Min -180, Max 180, Step 15, Units "degrees", Adopt 1,
    Help "With a polarisation of 45, a phase of 90 or -90 makes the wave circular."}
];
ph_emits = !StrCmp[source, "dipole"];
If (ph_emits ? !ph_has_dipole : StrCmp[source, "wave"] != 0)
  Error("source must be 'wave', or 'dipole' with dipole_at() and dipole_along()");
EndIf
If (wave_angle < 0 || wave_angle > 180)
  Error("wave_angle must lie between 0 and 180 degrees");
EndIf

// Multiples of 90 degrees must give exact zeros, which tell the symmetry. The vertical wavenumber keeps its rounding.
ph_azimuth = wave_azimuth * Pi / 180;
ph_cosine = Cos[wave_angle * Pi / 180];
ph_sine = Fmod[wave_angle, 180] == 0 ? 0 : Sin[wave_angle * Pi / 180];
ph_p_part = Fmod[wave_polarisation + 90, 180] == 0 ? 0 : Cos[wave_polarisation * Pi / 180];
ph_s_part = Fmod[wave_polarisation, 180] == 0 ? 0 : Sin[wave_polarisation * Pi / 180];
Function { ph_lag[] = Complex[Cos[wave_phase * Pi / 180], Sin[wave_phase * Pi / 180]]; }

// Along each axis: how far the source is from being its own mirror image, and the size of its field.
If (ph_emits)
  ph_offset() = dipole_at();
  ph_size() = dipole_along();
Else
  ph_vertical() = {0, ph_up == 1, ph_up == 2};
  ph_forward() = {Cos[ph_azimuth], (ph_up == 2) * Sin[ph_azimuth], -(ph_up == 1) * Sin[ph_azimuth]};
  ph_sideways() = {-Sin[ph_azimuth], (ph_up == 2) * Cos[ph_azimuth], -(ph_up == 1) * Cos[ph_azimuth]};
  ph_offset() = ph_sine * ph_forward() - ph_cosine * ph_vertical();
  ph_size() = ph_p_part * (ph_sine * ph_vertical() + ph_cosine * ph_forward());
  For ph_a In {0:2}
    ph_offset(ph_a) = Abs[ph_offset(ph_a)] > 1e-14;
    ph_size(ph_a) = Abs[ph_size(ph_a)] + Abs[ph_s_part * ph_sideways(ph_a)] > 1e-14;
  EndFor
EndIf

For ph_a In {0:2}
  ph_parities~{ph_a}() = {};
  If (!ph_parity_0~{ph_a})
    ph_parities~{ph_a}() += 0;
  Else
    If (ph_offset(ph_a) || ph_size((ph_a + 1) % 3) || ph_size((ph_a + 2) % 3))
      ph_parities~{ph_a}() += 1;
    EndIf
    If (ph_offset(ph_a) || ph_size(ph_a))
      ph_parities~{ph_a}() += -1;
    EndIf
  EndIf
EndFor

ph_cuts_orders = ph_revolves && (ph_offset(0) || ph_offset(2));
ph_tail_bound = 1e-4;
ph_tail_warning = StrCat["the orders m_max and -m_max still carry over 1e-4 of the power, so higher ones are ",
  "missing: raise m_max"];
ph_orders() = {};
If (ph_cuts_orders)
  ph_orders() = {-m_max:m_max};
Else
  If (!ph_revolves || ph_size(1))
    ph_orders() += 0;
  EndIf
  If (ph_revolves && (ph_size(0) || ph_size(2)))
    ph_orders() += {-1, 1};
  EndIf
EndIf

ph_sectors = 0;
For ph_l In {0:#ph_orders() - 1}
  For ph_fx In {0:#ph_parities_0() - 1} For ph_fy In {0:#ph_parities_1() - 1} For ph_fz In {0:#ph_parities_2() - 1}
    ph_sectors += 1;
    ph_order~{ph_sectors} = ph_orders(ph_l);
    ph_parity~{ph_sectors}~{0} = ph_parities_0(ph_fx);
    ph_parity~{ph_sectors}~{1} = ph_parities_1(ph_fy);
    ph_parity~{ph_sectors}~{2} = ph_parities_2(ph_fz);
  EndFor EndFor EndFor
EndFor
