// The resolution `spectrum`: the response to a plane wave or to a dipole, across the window.
//
// For a wave, the unknown is the scattered field: the whole field less the wave in the background.

DefineConstant[
  samples = {100, Name "Photonics/3Spectrum/Number of wavelengths", Min 1, Step 1, Adopt 1},
  shares = {12, Name "Photonics/3Spectrum/Modes with a share", Min 0, Step 1, Adopt 1,
    Help "So many modes of the window get a column with their share. 0 spares the search."},
  field_wavelength = {0, Name "Photonics/3Spectrum/Wavelength of the fields", Adopt 1,
    Help "For the views and the far field. 0 takes the peak of the spectrum."}
];
If (Exists[wavelengths])
  ph_frequencies() = {};
  For ph_l In {0:#wavelengths() - 1}
    If (!(wavelengths(ph_l) > 0) || wavelengths(ph_l) > wavelength_max * (1 + 1e-12))
      Error("wavelengths() must be positive, and none above wavelength_max, which the PML is made for");
    EndIf
    ph_frequencies() += ph_c / wavelengths(ph_l);
  EndFor
Else
  ph_frequencies() = LinSpace[ph_lowest / (2 * Pi), ph_highest / (2 * Pi), samples];
EndIf

Include "Sectors.pro";

// These end only a run that asks for a spectrum.
ph_refusal = "";
ph_is_grating = ph_periods == ph_dimension - 1 && !ph_revolves;
For ph_n In {1:ph_periods}
  ph_is_grating = ph_is_grating && lattice~{ph_n}(ph_up) == 0;
  If (!ph_is_linked~{ph_n} && ph_offset(0) * lattice~{ph_n}(0) + ph_offset(1) * lattice~{ph_n}(1) != 0)
    ph_refusal = "an oblique wave cannot travel along a period that a mirror plane crosses";
  EndIf
EndFor
If (!ph_is_open)
  ph_refusal = "a spectrum needs an open structure, with a Pml";
ElseIf (ph_periods && ph_emits)
  ph_refusal = "a periodic structure has no spectrum of a single dipole: set source to 'wave'";
ElseIf (ph_periods && !ph_is_grating)
  ph_refusal = "the spectrum of a periodic structure needs a period in each horizontal direction, and none upwards";
ElseIf (!ph_emits && wave_angle == 90
  && (ph_periods || Exists[layers] || (!ph_revolves && ph_dimension == 2 && !ph_offset(0))))
  ph_refusal = "a wave cannot run along a grating, a stack of layers or a wire: lower wave_angle";
ElseIf (GetForced[ph_has_hz, 1] ? !GetForced[ph_has_ez, 1] && (ph_size(2) || ph_offset(2)) : ph_size(0) || ph_size(1)
  || ph_offset(2))
  ph_refusal = "the source excites the other polarisation too: set polarisation to 'both'";
ElseIf (ph_dimension == 2 && !ph_revolves && !ph_emits && GetForced[kz, 0] != 0)
  ph_refusal = "a wave has the kz of its direction: give wave_angle and wave_azimuth, and leave kz at 0";
EndIf

If (StrLen[ph_refusal])
  Resolution { { Name spectrum; System { { Name A; NameOfFormulation ph_Modes; Type Complex; } } Operation {
    Error[ph_refusal]; } } }
Else
  Include "Response.pro";
EndIf
