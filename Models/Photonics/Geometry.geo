// Macros that turn a few drawn shapes into the geometry of a photonics model. doc/geometry.md describes them.
//
//   Include "Photonics/Geometry.geo";
//   wavelength = 550;  domain_radius = 150;  revolution = 1;
//   Disk(1) = {0, 0, 0, 50};
//   region = 1;  skin_depth = 25;  Call AddShape;
//   region = 2;  index = 1.33;  Call AddBackground;
//   Call BuildGeometry;
//
// Gmsh reads a line at a time, so nothing may follow a Call or a For on its line. Its variables are all global: ours
// start with ph_, and a macro keeps nothing in a variable that one which it calls may set.

SetFactory("OpenCASCADE");

Include "Geometry/Declarations.geo";
Include "Geometry/Measures.geo";
Include "Geometry/Lattice.geo";
Include "Geometry/Domain.geo";
Include "Geometry/Cutting.geo";
Include "Geometry/Painting.geo";
Include "Geometry/Stacks.geo";
Include "Geometry/Strips.geo";
Include "Geometry/Groups.geo";
Include "Geometry/Corners.geo";
Include "Geometry/Sizes.geo";
Include "Geometry/Surround.geo";

Macro BuildGeometry
  Call ph_CloseDeclarations;
  Call ph_ReadLattice;
  Call ph_ReadSizes;
  Call ph_ReadDomain;
  Call ph_DrawDomain;
  Call ph_RepeatShapes;
  Call ph_FindHeights;
  Call ph_PlanStacks;
  Call ph_Cut;
  Call ph_Paint;
  Call ph_CutStrips;
  Call ph_BuildStacks;
  If (#ph_strips() || ph_stacked)
    Call ph_Fragment;
    Call ph_Paint;
  EndIf
  Call ph_FindMetalFaces;
  Call ph_FindSheets;
  Call ph_OpenHoles;
  Call ph_FindCorners;
  Call ph_MeshStrips;
  Call ph_MakeGroups;
  Call ph_SizeCells;
Return
