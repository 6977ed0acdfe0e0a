// A sphere in water, as a half disc. In nanometres.
Include "../Photonics/Geometry.geo";
DefineConstant[ radius = {50, Name "Geometry/Radius", Units "nm", Min 10, Max 58} ];
wavelength = 490;  revolution = 1;  domain_radius = 250;

Disk(1) = {0, 0, 0, radius};
region = 1;  skin_depth = 20;  Call AddShape;
region = 2;  index = 1.33;  Call AddBackground;
refine_at() = {0, 56, 0};  cell_size = 3;  Call AddRefinement;  // between the emitter and the gold
Call BuildGeometry;
