// The modes of a waveguide at one wavelength: guided, leaky or bent. Its section is drawn in the plane xy, and the
// fields vary as exp(i n_eff k z). The eigenvalue, which the language calls $Omega, is n_eff.
// Include this file last. The manual's page "waveguides" lists what a model gives it.

ph_dimension = 2;  ph_up = 1;
Include "Parts/Inputs.pro";
DefineConstant[
  wavelength = {0, Name "Photonics/1Window/1Wavelength", Adopt 1, Help "In vacuum, in the mesh's unit of length."},
  index_min = {0, Name "Photonics/1Window/2Least n_eff", Adopt 1, Help "For guided modes, the index of the cladding."},
  index_max = {0, Name "Photonics/1Window/3Greatest n_eff", Adopt 1, Help "For guided modes, the index of the core."},
  index_im_max = {0.1, Name "Photonics/1Window/4Greatest Im n_eff", Adopt 1, Help "Modes of higher loss are left out."},
  bend_radius = {0, Name "Photonics/2Modes/Radius of the bend", Adopt 1,
    Help "From the axis of the bend to x = 0, where n_eff is measured. 0 is a straight guide."}
];
If (!(wavelength > 0))
  Error("give the wavelength before this file is included, as in DefineConstant[ wavelength = 1550 ]");
EndIf
If (!(index_min > 0 && index_max > index_min && index_im_max > 0))
  Error(StrCat["give the window of n_eff, as in DefineConstant[ index_min = 1.45, index_max = 3.5 ]; ",
    "index_im_max must be positive"]);
EndIf
If (bend_radius != 0 && (ph_parity_0_0 || ph_periods))
  Error("a bend has no mirror plane x = 0 and no lattice");
EndIf

ph_has_dipole = 0;  ph_has_ez = 1;  ph_has_hz = 1;
ph_centre = 2 * Pi * ph_c / wavelength;
Include "Parts/Invariant.pro";
Function {
  ph_omega[] = ph_centre;
  ph_kz_0[] = $1 * ph_centre / ph_c;
  // The tails of guided modes need a long layer, and leaky waves meet it at a grazing angle.
  ph_stretch[] = Complex[2, 2] * ph_pml_depth * wavelength / (2 * Pi);
  If (bend_radius != 0)
    ph_metric[] = 1 + (X[] + CompX[ph_shift[$1]]) / bend_radius;
  EndIf
}
Include "Parts/Modes.pro";
Include "Parts/GuidedModes.pro";
