// The plasmons of a gold sphere in water, and an emitter 10 nm from its surface. The mesh is in nanometres.
//
//   solver sphere.pro -solve modes -pos fields
//   solver sphere.pro -solve spectrum -plot purcell.svg
//
// Mie theory puts the dipole at omega = 3.3320737521e15 - 3.202323881e14 i rad/s, with a volume of
// (1096363 - 659519 i) nm^3. The higher multipoles crowd towards 516 nm, where eps is minus that of the water.

Include "Photonics/Materials.pro";
Group { Sphere = Region[1];  Water = Region[{2, 102}];  Pml = Region[102]; }

THz = 2 * Pi * 1e12;
Function {
  eps[Sphere] = 5.9673 + Drude[$1, 2113.6 * THz, 15.92 * THz] + Lorentz[$1, 1.09, 650.07 * THz, 104.86 * THz];
  eps[Water] = 1.33^2;
}

DefineConstant[ m = 0, wavelength_min = 520, wavelength_max = 725 ];
wavelengths() = {};  // of the spectrum: from 2.6e15 to 3.8e15 rad/s
For step In {0:60}
  wavelengths() += 2 * Pi * 299792458e9 / (2.6e15 + step * 0.02e15);
EndFor
dipole_at() = {0, 60, 0};  dipole_along() = {0, 1, 0};
Include "Photonics/Revolution.pro";
