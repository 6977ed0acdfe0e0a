// A bar of hexahedra.
Include "beam_data.pro";

Point(1) = {0, -width / 2, -thickness / 2};
side() = Extrude{0, width, 0}{ Point{1}; Layers{N}; };
section() = Extrude{0, 0, thickness}{ Curve{side(1)}; Layers{N}; Recombine; };
bar() = Extrude{length, 0, 0}{ Surface{section(1)}; Layers{20 * N}; Recombine; };

// On a mesh of order 2, BF_Node has a function for each of the 27 nodes of a cell.
Mesh.ElementOrder = fe_order;

Physical Volume("Body", BODY) = {bar(1)};
Physical Surface("Clamp", CLAMP) = {section(1)};
