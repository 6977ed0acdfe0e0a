// The upper half of two round wires, side by side. In nanometres.
Include "Photonics/Geometry.geo";
radius = 260;  gap = 150;
wavelength = 1400;  domain_radius = 1000;  mirror_y = 1;

Disk(1) = {-radius - gap / 2, 0, 0, radius};
region = 1;  index = 3.48;  Call AddShape;
Disk(2) = {radius + gap / 2, 0, 0, radius};
region = 2;  index = 3.48;  Call AddShape;
region = 3;  index = 1;  Call AddBackground;
Call BuildGeometry;
