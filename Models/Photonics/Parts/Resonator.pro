// What the kinds of models share whose eigenvalue is the frequency: the window, the emitter, and both resolutions.

DefineConstant[
  wavelength_min = {0, Name "Photonics/1Window/1Shortest wavelength", Adopt 1,
    Help "In vacuum, in the mesh's unit of length."},
  wavelength_max = {0, Name "Photonics/1Window/2Longest wavelength", Adopt 1,
    Help "In vacuum, in the mesh's unit of length."},
  q_min = {3, Name "Photonics/1Window/3Least Q", Min 1, Adopt 1, Help "The search holds every mode of a higher Q."}
];
If (!(wavelength_min > 0 && wavelength_max > wavelength_min))
  Error(StrCat["give the window before this file is included, as in DefineConstant[ wavelength_min = 450, ",
    "wavelength_max = 700 ]"]);
EndIf
If (!(q_min >= 0.5))
  Error("q_min must be at least 0.5");
EndIf
ph_lowest = 2 * Pi * ph_c / wavelength_max;
ph_highest = 2 * Pi * ph_c / wavelength_min;
ph_centre = (ph_lowest + ph_highest) / 2;

Function {
  ph_omega[] = $1;
  // It damps the longest wave of the window, and makes up for the growth of a decaying mode on its way out. Its real
  // part damps near fields.
  ph_stretch[] = Complex[Min[0.5, q_min / 4], 1] * (ph_pml_depth * ph_c / ph_lowest + ph_radius[] / (2 * q_min))
    / (1 - Min[0.5, q_min / 4] / (2 * q_min));
}

ph_has_dipole = Exists[dipole_at];
If (ph_has_dipole != Exists[dipole_along])
  Error("dipole_at() and dipole_along() need each other");
EndIf
If (ph_has_dipole)
  If (#dipole_at() != 3 || #dipole_along() != 3)
    Error("dipole_at() and dipole_along() are lists {x, y, z}");
  EndIf
  If (dipole_along(0) == 0 && dipole_along(1) == 0 && dipole_along(2) == 0)
    Error("dipole_along() must not be 0");
  EndIf
  If (ph_dimension == 2 && dipole_at(2) != 0)
    Error("dipole_at() must lie in the plane of the mesh, z = 0");
  EndIf
  Function {
    ph_dipole[] = Unit[Vector[dipole_along(0), dipole_along(1), dipole_along(2)]];
    // The medium at the dipole, for omega: its eps along the dipole, its mean mu, and whether it is anisotropic.
    ph_anisotropy[] = Norm[$1 * ph_1[] - CompXX[$1] * ph_1[]] > 1e-9 * Norm[$1];
    ph_host[] = Vector[ph_dipole[] * (eps[$1] * ph_dipole[]), TTrace[ph_mu[$1] * ph_1[]] / 3, ph_anisotropy[eps[$1]]
      || ph_anisotropy[ph_mu[$1]]];
    // Im(p . G p) in such a medium, if it is uniform, for [host, k, kz]. In a plane model the dipole is a line.
    ph_squared_index[] = Re[CompX[$1] * CompY[$1]];
    If (ph_dimension == 3 || ph_revolves)
      ph_free_emission[] = Re[CompY[$1]] * Sqrt[ph_squared_index[$1]] * $2 / (6 * Pi);
    Else
      ph_free_emission[] = Re[CompY[$1]] / 8
        * (1 + CompZ[ph_dipole[]]^2 + (1 - 3 * CompZ[ph_dipole[]]^2) * ($3 / $2)^2 / ph_squared_index[$1]);
    EndIf
  }
EndIf
Macro ph_AtDipole
  OnPoint {dipole_at(0), dipole_at(1), dipole_at(2)}
Return
If (!Exists[ph_kz_0[]])
  Function { ph_kz_0[] = 0; }
EndIf

Include "Modes.pro";
Include "Resonances.pro";
Include "Spectrum.pro";
