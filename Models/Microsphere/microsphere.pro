// Whispering-gallery modes of a polystyrene sphere with a radius of 1 um, in vacuum.
//
//   solver microsphere.pro -solve modes -pos fields
//
// Mie theory puts the modes with l = m = 20 at omega R / c = 15.3808634108 - 2.24465117e-3 i (TE) and
// 15.8215769767 - 3.67654043e-3 i (TM).

DefineConstant[ n = {1.59, Name "Material/Refractive index", Min 1.2, Max 2.5} ];
Group { Sphere = Region[1];  Vacuum = Region[{2, 102}];  Pml = Region[102]; }
Function { eps[Sphere] = n^2;  eps[Vacuum] = 1; }
DefineConstant[ length_unit = 1e-6, m = 20, wavelength_min = 0.393, wavelength_max = 0.42, q_min = 50 ];
Include "Photonics/Revolution.pro";
