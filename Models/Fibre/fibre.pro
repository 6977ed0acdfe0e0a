// The guided modes of a step-index fibre. The mesh is in micrometres.
//
//   solver fibre.pro -solve modes -pos fields
//
// The characteristic equation gives n_eff = 1.7755256536 (HE11, twice), 1.5184819105 (TE01) and 1.4885853456 (TM01).

Group { Core = Region[1];  Cladding = Region[{2, 102}];  Pml = Region[102]; }
Function { eps[Core] = 2^2;  eps[Cladding] = 1.444^2; }
DefineConstant[ length_unit = 1e-6, wavelength = 1.55, index_min = 1.45, index_max = 2, index_im_max = 0.01 ];
Include "Photonics/Waveguide.pro";
