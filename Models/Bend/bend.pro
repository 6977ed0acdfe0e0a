// The wire of Models/Strip in a tight bend, where it radiates. The magnetic wall keeps the modes with E in the plane
// of the bend.
//
//   solver bend.pro -solve modes -pos fields
//   solver bend.pro -solve modes -sweep bend_radius 1000 1600 7 -plot loss.svg -plot_column loss logy

Include "Photonics/Materials.pro";
Group { Strip = Region[1];  Oxide = Region[{2, 102}];  Pml = Region[102]; }
Function { eps[Strip] = SiliconInfrared[$1];  eps[Oxide] = Silica[$1]; }
DefineConstant[ wavelength = 1550, bend_radius = 1000, wall_y = "magnetic", index_min = 2.2, index_max = 2.8,
  index_im_max = 0.01 ];
Include "Photonics/Waveguide.pro";
