// The sizes of cells. Each material has a largest one, and sizes grow with the distance from whatever needs small ones.

// Sets ph_bulk(k) for each material, the largest of those, ph_coarsest, and ph_open_size for the default PML.
Macro ph_ReadSizes
  If (!Exists(wavelength))  Error("BuildGeometry: set wavelength, the shortest one in vacuum");  Abort;  EndIf
  ph_per_wavelength = 3;  ph_per_circle = 12;  ph_pml_cells = (ph_dim == 2 && Exists(lattice_1)) ? 5 : 3;
  ph_growth = (ph_dim == 2) ? 0.6 : 0.8;  ph_scale = 1;  ph_corner_size = 0;  ph_symmetric = 1;
  If (Exists(cells_per_wavelength))  ph_per_wavelength = cells_per_wavelength;  EndIf
  If (Exists(cells_per_circle))  ph_per_circle = cells_per_circle;  EndIf
  If (Exists(pml_cells))  ph_pml_cells = pml_cells;  EndIf
  If (Exists(cell_growth))  ph_growth = cell_growth;  EndIf
  If (Exists(cell_scale))  ph_scale = cell_scale;  EndIf
  If (Exists(corner_size))  ph_corner_size = corner_size;  EndIf
  If (Exists(symmetric_cells))  ph_symmetric = symmetric_cells != 0;  EndIf
  ph_values() = {wavelength, ph_per_wavelength, ph_per_circle, ph_pml_cells, ph_growth, ph_scale};
  ph_names() = Str("wavelength", "cells_per_wavelength", "cells_per_circle", "pml_cells", "cell_growth", "cell_scale");
  For ph_i In {0:#ph_values() - 1}
    If (!(ph_values(ph_i) > 0))
      Error(StrCat("BuildGeometry: ", ph_names(ph_i), " must be positive, and is %g"), ph_values(ph_i));  Abort;
    EndIf
  EndFor
  If (!(ph_corner_size >= 0))  Error("BuildGeometry: corner_size must not be negative");  Abort;  EndIf

  ph_most = ph_huge;
  For ph_r In {0:ph_periods - 1}
    ph_most = Min(ph_most, ph_period(ph_r) / 2);
  EndFor
  ph_coarsest = 0;  ph_finest = ph_huge;  ph_open_size = 0;
  For ph_k In {0:ph_count - 1}
    ph_bulk(ph_k) = Min(ph_most, wavelength / ph_per_wavelength / (ph_index(ph_k) ? ph_index(ph_k) : 1));
    If (ph_size(ph_k))  ph_bulk(ph_k) = Min(ph_bulk(ph_k), ph_size(ph_k));  EndIf
    If (ph_kind(ph_k) < ph_HOLE)
      ph_coarsest = Max(ph_coarsest, ph_bulk(ph_k));  ph_finest = Min(ph_finest, ph_bulk(ph_k));
    EndIf
    If (ph_index(ph_k) && ph_kind(ph_k) != ph_SHAPE)  ph_open_size = Max(ph_open_size, ph_bulk(ph_k));  EndIf
  EndFor
  If (!ph_coarsest)  Error("BuildGeometry: there is no material; call AddBackground");  Abort;  EndIf
  If (!ph_open_size)  ph_open_size = ph_coarsest;  EndIf
Return

Macro ph_SizeCells
  ph_caps() = {};  ph_slopes() = {};
  For ph_k In {0:ph_count - 1}
    If (ph_kind(ph_k) < ph_HOLE)
      ph_items() = ph_parts~{ph_k}();  ph_h = ph_bulk(ph_k);
      Call ph_LimitInside;
      ph_items() = ph_pml_parts~{ph_k}();  ph_h = Min(ph_bulk(ph_k), ph_pml / ph_pml_cells);
      Call ph_LimitInside;
    EndIf
  EndFor
  For ph_n In {0:ph_count - 1}
    ph_items() = ph_faces~{ph_n}();  ph_d = ph_dim - 1;  ph_h = ph_size(ph_n);
    If (ph_skin(ph_n))
      ph_h = ph_skin(ph_n);  ph_metal = ph_n;
      Call ph_SpareStackedFaces;
    ElseIf (ph_kind(ph_n) == ph_SHEET)
      ph_h = Min(ph_h, ph_finest);
    EndIf
    Call ph_GrowFrom;
  EndFor
  ph_items() = ph_corners();  ph_d = ph_dim - 2;  ph_h = ph_corner_size;
  Call ph_GrowFrom;
  If (#ph_strip_tips())
    ph_items() = Unique(ph_strip_tips());  ph_d = 0;  ph_h = 2 * ph_width / ph_scale;
    Call ph_GrowFrom;
  EndIf
  Call ph_GrowFromCurved;
  // Gmsh looks at sizes only where it has cells, and would step over a point from which they grow any faster.
  For ph_i In {0:#ph_spots() - 1:4}
    ph_field = newf;  Field[ph_field] = MathEval;  ph_slopes() += ph_field;
    Field[ph_field].F = Sprintf("Max(%.17g, %.17g * Sqrt((x - (%.17g))^2 + (y - (%.17g))^2 + (z - (%.17g))^2))",
                                ph_spots(ph_i + 3), Min(ph_growth, 0.6 / ph_scale), ph_spots({ph_i:ph_i + 2}));
  EndFor
  Call ph_WrapSlopes;
  Call ph_SizeStacks;
  ph_sizes = newf;  Field[ph_sizes] = Min;
  If (#ph_caps() + #ph_slopes())
    Field[ph_sizes].FieldsList = {ph_caps(), ph_slopes()};
    Background Field = ph_sizes;
  EndIf
  // The solver curves the cells that it makes. A mesh from Gmsh's window is a file to it, whose shape it takes as exact.
  If (!Exists(ph_solver_meshes))  Mesh.ElementOrder = 4;  EndIf
  Mesh.MeshSizeMax = ph_coarsest;
  Mesh.MeshSizeFactor = ph_scale;
  Mesh.MeshSizeFromCurvature = ph_per_circle;
  Mesh.MeshSizeFromPoints = 0;
  Mesh.MeshSizeExtendFromBoundary = 0;
  Mesh.LcIntegrationPrecision = 1e-4;
Return

// Keeps the cells of the pieces ph_items() under ph_h, and lets those around them grow.
Macro ph_LimitInside
  If (#ph_items() && ph_h < ph_coarsest)
    ph_field = newf;  Field[ph_field] = MathEval;  Field[ph_field].F = Sprintf("%.17g", ph_h);
    Field[ph_field + 1] = Restrict;  Field[ph_field + 1].InField = ph_field;
    ph_field += 1;  ph_caps() += ph_field;  ph_own() = ph_items();  ph_d = ph_dim;
    Call ph_Restrict;
    If (ph_h * (1 + ph_growth) < ph_coarsest || ph_stacked)
      ph_items() = Unique(Abs(Boundary{ GeoEntity{ph_dim}{ph_items()}; }));  ph_d = ph_dim - 1;
      Call ph_GrowFrom;
    EndIf
  EndIf
Return

// Gives the field ph_field the entities ph_own(), of dimension ph_d, and their boundaries.
Macro ph_Restrict
  If (ph_d == 3)
    Field[ph_field].VolumesList = {ph_own()};
    ph_own() = Unique(Abs(Boundary{ Volume{ph_own()}; }));
  EndIf
  If (ph_d >= 2)
    Field[ph_field].SurfacesList = {ph_own()};
    ph_own() = Unique(Abs(Boundary{ Surface{ph_own()}; }));
  EndIf
  Field[ph_field].CurvesList = {ph_own()};
  Field[ph_field].PointsList = {PointsOf{ Curve{ph_own()}; }};
Return

// Gives cells the size ph_h on the entities ph_items(), of dimension ph_d, and lets them grow with the distance.
Macro ph_GrowFrom
  If (#ph_items() && ph_h > 0 && ph_h < ph_coarsest)
    ph_field = newf;  Field[ph_field] = Distance;  ph_spacing = 0;
    If (ph_d == 0)
      Field[ph_field].PointsList = {ph_items()};
    Else
      If (ph_d == 1)  Field[ph_field].CurvesList = {ph_items()};  EndIf
      If (ph_d == 2)  Field[ph_field].SurfacesList = {ph_items()};  EndIf
      Call ph_SampleItems;
    EndIf
    Field[ph_field + 1] = Threshold;  Field[ph_field + 1].InField = ph_field;
    ph_field += 1;  ph_slopes() += ph_field;
    Field[ph_field].SizeMin = ph_h;  Field[ph_field].DistMin = ph_spacing / 2;
    Field[ph_field].SizeMax = ph_coarsest;  Field[ph_field].DistMax = ph_spacing / 2 + (ph_coarsest - ph_h) / ph_growth;
  EndIf
Return

// Gmsh measures distances to samples of an entity. This puts them ph_spacing apart, which is half a cell.
Macro ph_SampleItems
  ph_longest = 0;
  For ph_m In {0:#ph_items() - 1}
    ph_box() = BoundingBox GeoEntity{ph_d}{ph_items(ph_m)};
    ph_mass = Hypot(ph_box(3) - ph_box(0), Hypot(ph_box(4) - ph_box(1), ph_box(5) - ph_box(2)));
    If (ph_d == 1)  ph_mass = Mass Curve{ph_items(ph_m)};  EndIf
    ph_longest = Max(ph_longest, ph_mass);
  EndFor
  ph_samples = Ceil(2 * ph_longest / ph_h) + 3;  ph_spacing = ph_h / 2;
  If (GMSH_MAJOR_VERSION == 4 && GMSH_MINOR_VERSION < 9)
    Field[ph_field].NumPointsPerCurve = ph_samples;
    Mesh.StlLinearDeflection = ph_extent / 100;  // surfaces are sampled on facets, which are too many by default
  Else
    Field[ph_field].Sampling = ph_samples;
  EndIf
Return

// Gmsh sizes the cells on a curved face by itself, but not those near it. Faces of like radius share a field.
Macro ph_GrowFromCurved
  ph_all() = GeoEntity{ph_dim - 1}{:};  ph_classes() = {};
  For ph_i In {0:#ph_all() - 1}
    ph_face = ph_all(ph_i);
    Call ph_FindRadius;
    ph_class(ph_i) = ph_huge;
    If (ph_bend)
      ph_class(ph_i) = Ceil(8 * Log(2 * Pi * ph_bend / ph_per_circle));  ph_classes() += ph_class(ph_i);
    EndIf
  EndFor
  ph_classes() = Unique(ph_classes());
  For ph_j In {0:#ph_classes() - 1}
    ph_items() = {};  ph_d = ph_dim - 1;  ph_h = Exp(ph_classes(ph_j) / 8);
    For ph_i In {0:#ph_all() - 1}
      If (ph_class(ph_i) == ph_classes(ph_j))  ph_items() += ph_all(ph_i);  EndIf
    EndFor
    Call ph_GrowFrom;
  EndFor
Return

// What is near one side of a periodic cell is near the opposite one too.
Macro ph_WrapSlopes
  For ph_r In {0:ph_periods - 1}
    If (#ph_slopes() && ph_to(ph_r) - ph_from(ph_r) == 1)
      ph_field = newf;  Field[ph_field] = Min;  Field[ph_field].FieldsList = {ph_slopes()};
      ph_slopes() = {ph_field:ph_field + 2};
      For ph_i In {1:2}
        ph_v() = (2 * ph_i - 3) * ph_basis~{ph_r}();
        Field[ph_field + ph_i] = Param;  Field[ph_field + ph_i].InField = ph_field;
        Field[ph_field + ph_i].FX = Sprintf("x + (%.17g)", ph_v(0));
        Field[ph_field + ph_i].FY = Sprintf("y + (%.17g)", ph_v(1));
        Field[ph_field + ph_i].FZ = Sprintf("z + (%.17g)", ph_v(2));
      EndFor
    EndIf
  EndFor
Return
