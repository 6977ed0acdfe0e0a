// A bound state in the continuum: a row of dielectric bars with the period a = 1 um, and E along them. At kx = 0 the
// mode is odd in x, so it cannot radiate, although its frequency is above the light line.
//
//   solver bars.pro -solve modes -pos fields
//   solver bars.pro -solve modes -sweep_log kx 0.001 0.05 8 -plot q.svg -plot_column q loglog
//
// A Fourier modal method gives omega a / 2 pi c = 0.695617 at kx = 0, and Q = 0.39350 / kx^2 near there.

DefineConstant[ kx = {0, Name "Photonics/2Modes/kx", Units "2 pi / a", Min 0, Max 0.5, Step 0.01} ];
Group { Bar = Region[1];  Air = Region[{2, 102}];  Pml = Region[102]; }
Function { eps[Bar] = 4;  eps[Air] = 1; }
lattice_1() = {1, 0, 0};  k_1 = kx;
DefineConstant[ length_unit = 1e-6, polarisation = "Ez", wavelength_min = 1.35, wavelength_max = 1.55, q_min = 30 ];
Include "Photonics/Plane.pro";
