// A strip of silicon in silica, with room for the wave that it sheds towards +x. In nanometres.
// Towards the axis the field dies quickly, so that side needs no layer.
Include "../Photonics/Geometry.geo";
wavelength = 1500;  domain_x() = {-950, 1200};  domain_y() = {-800, 800};  pml_x() = {0, 1};  mirror_y = 1;

Rectangle(1) = {-250, -110, 0, 500, 220};
region = 1;  index = 3.5;  Call AddShape;
region = 2;  index = 1.45;  Call AddBackground;
For x In {-250:250:500}  // the field is singular at the corners
  refine_at() = {x, 110, 0};  cell_size = 5;  Call AddRefinement;
EndFor
Call BuildGeometry;
