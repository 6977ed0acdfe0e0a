// A quarter of a cube with rounded edges, on a film over a metal. In nanometres.
// The field dies in the metal, so no layer lies below it.
Include "../Photonics/Geometry.geo";
DefineConstant[ side = {65, Name "Geometry/Side", Units "nm", Min 40, Max 100} ];
wavelength = 600;  mirror_x = 1;  mirror_y = 1;  cells_per_circle = 6;
domain_x() = {0, 150};  domain_y() = {0, 150};  domain_z() = {-120, 180};  pml_z() = {0, 1};

Box(1) = {-side / 2, -side / 2, 8, side, side, side};
Fillet{1}{Curve{:}}{5}
region = 1;  skin_depth = 25;  Call AddShape;
layer_bottom = 0;  layer_top = 8;  region = 3;  index = 1.5;  Call AddLayer;
layer_top = 0;  region = 4;  skin_depth = 25;  Call AddLayer;
region = 2;  index = 1;  Call AddBackground;
Call BuildGeometry;
