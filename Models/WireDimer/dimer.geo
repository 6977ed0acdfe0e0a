// Two round wires side by side. In nanometres.
Include "../Photonics/Geometry.geo";
DefineConstant[
  radius = {25, Name "Geometry/Radius", Units "nm", Min 10, Max 60},
  gap = {2, Name "Geometry/Gap", Units "nm", Min 1, Max 20}
];
wavelength = 380;  domain_radius = 200;  mirror_x = 1;

Disk(1) = {radius + gap / 2, 0, 0, radius};
region = 1;  skin_depth = 20;  Call AddShape;
region = 2;  index = 1;  Call AddBackground;
refine_at() = {0, 0, 0};  cell_size = gap;  Call AddRefinement;
Call BuildGeometry;
