// Records what the user declares. Nothing is drawn here, so the user's tags never meet ours.
//
// Declaration k has ph_kind(k), ph_region(k), and ph_index(k), ph_skin(k) and ph_size(k), which are 0 if not given.
// Its entities are ph_drawn~{k}(), of dimension ph_drawn_dim(k). A layer reaches from ph_bottom(k) to ph_top(k).

ph_SHAPE = 0;  ph_LAYER = 1;  ph_BACKGROUND = 2;  ph_HOLE = 3;  ph_SHEET = 4;
ph_huge = 1e22;
ph_count = 0;
ph_background = -1;
ph_built = 0;
ph_spots() = {};  // x, y, z and the size of each refinement
For ph_d In {1:3}
  ph_declared~{ph_d}() = {};
EndFor

Macro AddShape
  ph_caller = "AddShape";  ph_new_kind = ph_SHAPE;
  Call ph_Declare;
Return

Macro AddLayer
  ph_caller = "AddLayer";  ph_new_kind = ph_LAYER;
  Call ph_Declare;
Return

Macro AddBackground
  If (ph_background >= 0)  Error("AddBackground: there is a background already");  Abort;  EndIf
  ph_caller = "AddBackground";  ph_new_kind = ph_BACKGROUND;  ph_background = ph_count;
  Call ph_Declare;
Return

Macro AddHole
  ph_caller = "AddHole";  ph_new_kind = ph_HOLE;
  Call ph_Declare;
Return

Macro AddSheet
  ph_caller = "AddSheet";  ph_new_kind = ph_SHEET;
  Call ph_Declare;
Return

Macro AddRefinement
  If (ph_built)  Error("AddRefinement: it must come before BuildGeometry");  Abort;  EndIf
  If (!Exists(refine_at) || !Exists(cell_size))
    Error("AddRefinement: set refine_at() = {x, y, z} and cell_size before each call");  Abort;
  EndIf
  If (#refine_at() != 3)  Error("AddRefinement: refine_at() must be {x, y, z}");  Abort;  EndIf
  If (!(cell_size > 0))  Error("AddRefinement: cell_size must be positive, and is %g", cell_size);  Abort;  EndIf
  ph_spots() += {refine_at(), cell_size};
  Delete refine_at;  Delete cell_size;
Return

// Takes the inputs of a declaration, and deletes them so that none carries over to the next.
Macro ph_Declare
  If (ph_built)  Error(StrCat(ph_caller, ": it must come before BuildGeometry"));  Abort;  EndIf
  If (!Exists(region))  Error(StrCat(ph_caller, ": set region before each call"));  Abort;  EndIf
  If (region != Round(region) || region < 1 || region > 99)
    Error(StrCat(ph_caller, ": region must be a whole number from 1 to 99, and is %g"), region);  Abort;
  EndIf
  ph_k = ph_count;  ph_count += 1;
  ph_kind(ph_k) = ph_new_kind;  ph_region(ph_k) = region;
  Delete region;
  ph_about = Sprintf(StrCat(ph_caller, ", region %g: "), ph_region(ph_k));
  For ph_j In {0:ph_k - 1}
    If (ph_region(ph_j) == ph_region(ph_k) && (ph_kind(ph_j) >= ph_HOLE) != (ph_new_kind >= ph_HOLE))
      Error(StrCat(ph_about, "a sheet or a hole cannot share its number with a material"));  Abort;
    EndIf
  EndFor
  Call ph_TakeMaterial;
  Call ph_TakeHeights;
  ph_drawn~{ph_k}() = {};  ph_drawn_dim(ph_k) = 0;
  If (ph_new_kind != ph_LAYER && ph_new_kind != ph_BACKGROUND)
    Call ph_TakeDrawing;
  EndIf
Return

Macro ph_TakeMaterial
  ph_index(ph_k) = 0;  ph_skin(ph_k) = 0;  ph_size(ph_k) = 0;
  If (Exists(index))
    If (!(index > 0))  Error(StrCat(ph_about, "index must be positive; a metal takes skin_depth"));  Abort;  EndIf
    ph_index(ph_k) = index;
    Delete index;
  EndIf
  If (Exists(skin_depth))
    If (!(skin_depth > 0))  Error(StrCat(ph_about, "skin_depth must be positive"));  Abort;  EndIf
    ph_skin(ph_k) = skin_depth;
    Delete skin_depth;
  EndIf
  If (Exists(cell_size))
    If (!(cell_size > 0))  Error(StrCat(ph_about, "cell_size must be positive"));  Abort;  EndIf
    ph_size(ph_k) = cell_size;
    Delete cell_size;
  EndIf
  ph_given = (ph_index(ph_k) > 0) + (ph_skin(ph_k) > 0);
  If (ph_new_kind < ph_HOLE && ph_given != 1)
    Error(StrCat(ph_about, "set either index or skin_depth before each call"));  Abort;
  ElseIf (ph_new_kind >= ph_HOLE && ph_given)
    Error(StrCat(ph_about, "it takes cell_size, and neither index nor skin_depth"));  Abort;
  ElseIf (ph_new_kind == ph_SHEET && !ph_size(ph_k))
    Error(StrCat(ph_about, "set cell_size before each call"));  Abort;
  EndIf
Return

Macro ph_TakeHeights
  ph_bottom(ph_k) = -ph_huge;  ph_top(ph_k) = ph_huge;
  ph_given = Exists(layer_bottom) || Exists(layer_top);
  If (ph_new_kind == ph_LAYER && !ph_given)
    Error(StrCat(ph_about, "set layer_bottom, layer_top or both before each call"));  Abort;
  ElseIf (ph_new_kind != ph_LAYER && ph_given)
    Error(StrCat(ph_about, "layer_bottom and layer_top are for AddLayer"));  Abort;
  EndIf
  If (Exists(layer_bottom))  ph_bottom(ph_k) = layer_bottom;  Delete layer_bottom;  EndIf
  If (Exists(layer_top))  ph_top(ph_k) = layer_top;  Delete layer_top;  EndIf
  If (!(ph_bottom(ph_k) < ph_top(ph_k)))
    Error(StrCat(ph_about, "layer_top must be above layer_bottom"));  Abort;
  EndIf
Return

// Sets ph_fresh~{d}() to what has been drawn since the last declaration, and ph_fresh_dim to its dimension, or to 0.
Macro ph_FindFresh
  ph_fresh_dim = 0;
  For ph_d In {1:3}
    ph_fresh~{ph_d}() = GeoEntity{ph_d}{:};
    ph_fresh~{ph_d}() -= ph_declared~{ph_d}();
    If (#ph_fresh~{ph_d}())  ph_fresh_dim = ph_d;  EndIf
  EndFor
Return

Macro ph_TakeDrawing
  Call ph_FindFresh;
  If (ph_new_kind == ph_SHEET && (ph_fresh_dim == 0 || ph_fresh_dim == 3))
    Error(StrCat(ph_about, "first draw its curves (in 2D) or its surfaces (in 3D), and nothing else"));  Abort;
  ElseIf (ph_new_kind != ph_SHEET && ph_fresh_dim < 2)
    Error(StrCat(ph_about, "first draw its surfaces (in 2D) or its volumes (in 3D)"));  Abort;
  EndIf
  ph_drawn~{ph_k}() = ph_fresh~{ph_fresh_dim}();  ph_drawn_dim(ph_k) = ph_fresh_dim;
  If (ph_new_kind != ph_SHEET)
    ph_loose() = ph_fresh~{ph_fresh_dim - 1}();
    ph_loose() -= Abs(Boundary{ GeoEntity{ph_fresh_dim}{ph_drawn~{ph_k}()}; });
    If (#ph_loose())
      Error(StrCat(ph_about, StrChoice(ph_fresh_dim == 2, "curve", "surface"),
                   " %g bounds no shape; delete it, or call AddSheet right after drawing it"), ph_loose(0));  Abort;
    EndIf
  EndIf
  For ph_d In {1:3}
    ph_declared~{ph_d}() += ph_fresh~{ph_d}();
  EndFor
  Call ph_MeasureDrawing;
  ph_measure(ph_k) = ph_sum;
Return

// Sets ph_sum to the length, area or volume of declaration ph_k, or to -1 if a part of it is gone.
Macro ph_MeasureDrawing
  ph_gone() = ph_drawn~{ph_k}();
  ph_gone() -= GeoEntity{ph_drawn_dim(ph_k)}{:};
  ph_sum = -1;
  If (!#ph_gone())
    ph_sum = 0;
    For ph_j In {0:#ph_drawn~{ph_k}() - 1}
      ph_mass = Mass GeoEntity{ph_drawn_dim(ph_k)}{ph_drawn~{ph_k}(ph_j)};
      ph_sum += Abs(ph_mass);
    EndFor
  EndIf
Return

// Checks the declarations as a whole, and sets ph_dim, and ph_up to the axis of heights.
Macro ph_CloseDeclarations
  ph_caller = "BuildGeometry";
  If (ph_built)  Error("BuildGeometry: it can be called only once");  Abort;  EndIf
  ph_built = 1;
  If (!ph_count)  Error("BuildGeometry: nothing is declared; call AddShape, AddLayer or AddBackground");  Abort;  EndIf
  Call ph_FindFresh;
  If (ph_fresh_dim)
    Error("BuildGeometry: something is drawn but not declared; call AddShape, AddHole or AddSheet after it");  Abort;
  EndIf
  ph_dim = (Exists(domain_z) || Exists(lattice_3)) ? 3 : 2;
  For ph_k In {0:ph_count - 1}
    ph_dim = Max(ph_dim, ph_drawn_dim(ph_k) + (ph_kind(ph_k) == ph_SHEET));
  EndFor
  If (Exists(dimension))
    If (dimension != 3 && dimension != ph_dim)
      Error("BuildGeometry: dimension is %g, but the model has %g", dimension, ph_dim);  Abort;
    EndIf
    ph_dim = dimension;
  EndIf
  ph_up = ph_dim - 1;
  For ph_k In {0:ph_count - 1}
    If (ph_drawn_dim(ph_k))
      If (ph_drawn_dim(ph_k) + (ph_kind(ph_k) == ph_SHEET) != ph_dim)
        Error("BuildGeometry: region %g is drawn for 2D, but the model is in 3D", ph_region(ph_k));  Abort;
      EndIf
      Call ph_MeasureDrawing;
      If (Abs(ph_sum - ph_measure(ph_k)) > 1e-6 * ph_measure(ph_k))
        Error("BuildGeometry: a shape of region %g was changed or deleted after it was declared", ph_region(ph_k));
        Abort;
      EndIf
    EndIf
  EndFor
Return
