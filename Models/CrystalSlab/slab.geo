// The upper half of one cell of a slab with round holes, on a hexagonal lattice. In nanometres.
Include "../Photonics/Geometry.geo";
Include "slab_data.pro";
wavelength = 1200;  domain_z() = {0, 1.5 * a};  mirror_z = 1;

layer_bottom = -thickness / 2;  layer_top = thickness / 2;  region = 1;  index = 3.5;  Call AddLayer;
Cylinder(1) = {0, 0, 0,  0, 0, thickness / 2, radius};
region = 2;  index = 1;  Call AddShape;
region = 2;  index = 1;  Call AddBackground;
Call BuildGeometry;
