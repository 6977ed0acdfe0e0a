// A strip of silicon, buried in silica. In nanometres.
Include "../Photonics/Geometry.geo";
DefineConstant[
  width = {500, Name "Geometry/Width", Units "nm", Min 300, Max 1000},
  height = {220, Name "Geometry/Height", Units "nm", Min 150, Max 400}
];
wavelength = 1500;  domain_x() = {-1000, 1000};  domain_y() = {-800, 800};

Rectangle(1) = {-width / 2, -height / 2, 0, width, height};
region = 1;  index = 3.5;  Call AddShape;
region = 2;  index = 1.45;  Call AddBackground;
For x In {-1:1:2}  // the field is singular at the corners
  For y In {-1:1:2}
    refine_at() = {x * width / 2, y * height / 2, 0};  cell_size = 5;  Call AddRefinement;
  EndFor
EndFor
Call BuildGeometry;
