// A round core in its cladding. In micrometres.
Include "../Photonics/Geometry.geo";
DefineConstant[ radius = {0.5, Name "Geometry/Radius of the core", Units "um", Min 0.2, Max 2} ];
wavelength = 1.55;  domain_radius = radius + 2;  cells_per_wavelength = 2;

Disk(1) = {0, 0, 0, radius};
region = 1;  index = 2;  Call AddShape;
region = 2;  index = 1.444;  Call AddBackground;
Call BuildGeometry;
