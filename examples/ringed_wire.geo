// A quarter of a round wire with a ring around it. In nanometres.
Include "Photonics/Geometry.geo";
DefineConstant[ radius = 250, gap = 250, width = 60 ];
wavelength = 1400;  domain_radius = 1200;  mirror_x = 1;  mirror_y = 1;

Disk(1) = {0, 0, 0, radius + gap + width};
Disk(2) = {0, 0, 0, radius + gap};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };
Disk(4) = {0, 0, 0, radius};
region = 1;  index = 3.48;  Call AddShape;
region = 2;  index = 1;  Call AddBackground;
Call BuildGeometry;
