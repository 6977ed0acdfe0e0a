// The standard wire of silicon photonics: 500 by 220 nm, buried in silica.
//
//   solver strip.pro -solve modes -pos fields
//   solver strip.pro -solve modes -derivative width

Include "Photonics/Materials.pro";
Group { Strip = Region[1];  Oxide = Region[{2, 102}];  Pml = Region[102]; }
Function { eps[Strip] = SiliconInfrared[$1];  eps[Oxide] = Silica[$1]; }
DefineConstant[ wavelength = 1550, index_min = 1.46, index_max = 3.5, index_im_max = 0.01 ];
Include "Photonics/Waveguide.pro";
