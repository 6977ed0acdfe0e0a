// A sphere in vacuum, as a half disc. In micrometres.
Include "../Photonics/Geometry.geo";
wavelength = 0.39;  revolution = 1;  domain_radius = 1.5;  cells_per_wavelength = 2;

Disk(1) = {0, 0, 0, 1};
region = 1;  index = 1.59;  Call AddShape;
region = 2;  index = 1;  Call AddBackground;
Call BuildGeometry;
