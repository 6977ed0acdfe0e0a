// One period of a row of square bars, in air. In micrometres.
Include "../Photonics/Geometry.geo";
wavelength = 1.3;  lattice_1() = {1, 0, 0};  domain_y() = {-1, 1};

Rectangle(1) = {-0.25, -0.25, 0, 0.5, 0.5};
region = 1;  index = 2;  Call AddShape;
region = 2;  index = 1;  Call AddBackground;
Call BuildGeometry;
