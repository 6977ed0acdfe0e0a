// The TE-like bands of a silicon membrane with holes on a hexagonal lattice. Below the light line they are guided, and
// above it they leak. The default place is K, the corner of the zone.
//
//   solver slab.pro -solve modes -pos fields
//   solver slab.pro -solve modes -no_error -sweep path 0 3 19 -report bands.html

Include "slab_data.pro";
Group { Slab = Region[1];  Air = Region[{2, 102}];  Pml = Region[102]; }
Function { eps[Slab] = 12;  eps[Air] = 1; }
DefineConstant[ wall_z = "magnetic", path = 2, wavelength_min = 1000, wavelength_max = 2500, q_min = 20 ];
Include "Photonics/Solid.pro";
