// What can be wrong with a model, and shows only on its mesh.

Function {
  ph_flip[] = TensorDiag[$1 == 0 ? -1 : 1, $1 == 1 ? -1 : 1, $1 == 2 ? -1 : 1];
  ph_asymmetry[] = Norm[$1 * ph_1[] - Transpose[$1 * ph_1[]]];
  ph_coupling[] = Norm[TensorDiag[1, 1, 0] * $1 * ph_z[]] + Norm[TensorDiag[1, 1, 0] * Transpose[$1 * ph_1[]] * ph_z[]];
  ph_breaks_mirror[] = 1e-12 * Norm[$1] < For ph_a In {0:2} (ph_parity_0~{ph_a} != 0)
    * Norm[ph_flip[ph_a] * $1 * ph_flip[ph_a] - $1 * ph_1[]] + EndFor 0;
  ph_least_loss[] = Min[Im[CompXX[$1]], Min[Im[CompYY[$1]], Im[CompZZ[$1]]]];
  // Whether a tensor differs by more than rounding from its transpose, whether it mixes z with x and y, and has gain.
  ph_traits[] = Vector[ph_asymmetry[$1] > 1e-12 * Norm[$1], ph_coupling[$1] > 1e-12 * Norm[$1],
    ph_least_loss[$1] < -1e-12 * Norm[$1]];
}

Macro ph_CheckQuantities
  { Name traits; Value {
    Integral { [ ph_traits[eps[ph_centre]] + ph_traits[ph_mu[ph_centre]] ]; In ph_Cells; }
    If (ph_conducts) Integral { [ ph_traits[ph_i[] * ph_tangential[] * ph_admittance[ph_centre] * ph_tangential[]] ];
      In ph_Conductors; } EndIf
  } }
  { Name breaks_mirror; Value { Integral { [ ph_breaks_mirror[eps[ph_centre]] + ph_breaks_mirror[ph_mu[ph_centre]] ];
    In ph_Cells; } } }
  { Name is_inside; Value { Term { [ 1 ]; In ph_Interior; } } }
  { Name medium; Value { Term { [ TTrace[eps[ph_centre] * ph_1[]] ]; In ph_Cells; } } }
Return
Macro ph_PrintChecks
  Print[ traits, OnGlobal, File "", StoreInVariable $ph_traits ];
  Print[ breaks_mirror, OnGlobal, File "", StoreInVariable $ph_breaks_mirror ];
  If (ph_has_dipole)
    Print[ is_inside, Call ph_AtDipole;, File "", StoreInVariable $ph_is_inside ];
    // The medium a step to either side, along each axis. Across the axis or a mirror plane it is the same.
    For ph_l In {0:2 * ph_dimension - 1}
      ph_a = Floor[ph_l / 2];
      ph_beside() = dipole_at();
      If (dipole_at(ph_a) != 0 || !(ph_parity_0~{ph_a} || (ph_revolves && ph_a == 0)))
        ph_beside(ph_a) = dipole_at(ph_a) + (ph_l % 2 ? 1e-6 : -1e-6) * wavelength_min;
      EndIf
      Print[ medium, OnPoint {ph_beside(0), ph_beside(1), ph_beside(2)}, File "", StoreInVariable $ph_medium~{ph_l} ];
    EndFor
  EndIf
Return
PostProcessing { { Append; Name ph_Modes; NameOfFormulation ph_Modes; Quantity { Call ph_CheckQuantities; } } }
PostOperation { { Name ph_checks; Hidden 1; NameOfPostProcessing ph_Modes; Operation { Call ph_PrintChecks; } } }

Macro ph_RequireCells  // of each region of ph_tags(), which ph_name describes
  For ph_l In {0:#ph_tags() - 1}
    Test[ GetNumElements[]{ph_tags(ph_l)} == 0 ] {
      Error[ StrCat[Sprintf["the mesh has no region %g, which is ", ph_tags(ph_l)], ph_name] ];
    }
  EndFor
Return

Macro ph_CheckGroups
  If (length_unit == 1e-9 && 2 * Pi * ph_c / ph_centre < 20)
    Warning["the wavelength is under 20 nm. If the lengths are not nanometres, set length_unit, as to 1e-6"];
  EndIf
  ph_tags() = GetRegions[Pml];  ph_name = "in Pml";  Call ph_RequireCells;
  ph_tags() = GetRegions[Sheets];  ph_name = "in Sheets";  Call ph_RequireCells;
  ph_tags() = GetRegions[ImpedanceWalls];  ph_name = "in ImpedanceWalls";  Call ph_RequireCells;
  ph_tags() = GetRegions[ElectricWalls];  ph_name = "in ElectricWalls";  Call ph_RequireCells;
  For ph_n In {1:ph_periods}
    If (ph_is_linked~{ph_n})
      ph_tags() = {GetRegions[ph_Side~{ph_n}], GetRegions[ph_Opposite~{ph_n}]};
      ph_name = Sprintf["a side across lattice_%g: define the groups Side_%g and Opposite_%g", ph_n, ph_n, ph_n];
      Call ph_RequireCells;
    EndIf
  EndFor
  For ph_a In {0:2}
    If (ph_parity_0~{ph_a})
      ph_tags() = GetRegions[ph_Mirror~{ph_a}];
      ph_name = StrCat["the mirror plane of wall_", ph_axes(ph_a), ": define the group Mirror",
        UpperCase[ph_axes(ph_a)]];
      Call ph_RequireCells;
    Else
      Test[ GetNumElements[]{211 + ph_a} > 0 ] {
        Warning[ StrCat[Sprintf["region %g is the number of a mirror plane, but the model gives no wall_", 211 + ph_a],
          ph_axes(ph_a)] ];
      }
    EndIf
  EndFor
  For ph_n In {ph_periods + 1:3}
    Test[ GetNumElements[]{199 + 2 * ph_n} > 0 && GetNumElements[]{200 + 2 * ph_n} > 0 ] {
      Warning[ Sprintf["regions %g and %g are the numbers of periodic sides, but the model gives no lattice_%g()",
        199 + 2 * ph_n, 200 + 2 * ph_n, ph_n] ];
    }
  EndFor
  ph_tags() = {101:199};
  ph_tags() -= GetRegions[Region[{Pml, Sheets, ImpedanceWalls, ElectricWalls}]];
  If (#ph_tags() < 99)
    Test[ GetNumElements[]{ph_tags()} > 0 ] {
      Warning[StrCat["the macros number the parts of the PML from 101, and the mesh has one that is neither in ",
        "Pml nor a sheet or a wall"]];
    }
  EndIf
  If (ph_revolves)
    Test[ CompX[RegionMin[]] < -1e-9 * CompX[RegionMax[]] ] {
      Error["a body of revolution is drawn in the half plane x >= 0, with y for its axis"]; }
  Else
    Test[ GetNumElements[]{210} > 0 ] {
      Warning["region 210 is the number of an axis of revolution, but the model does not include Revolution.pro"]; }
  EndIf
Return

Macro ph_CheckResults  // of those Prints
  If (ph_has_dipole)
    Test[ $ph_is_inside == 0 ] { Error["dipole_at() must lie in the mesh, and not in the PML"]; }
    For ph_l In {0:2 * ph_dimension - 1:2}
      Test[ Abs[$ph_medium~{ph_l} - $ph_medium~{ph_l + 1}] > 1e-3 * Abs[$ph_medium~{ph_l}]
        && $ph_medium~{ph_l} * $ph_medium~{ph_l + 1} != 0 ] {
        Error["dipole_at() lies on the border of two media, where the field jumps: move it a little into one of them"];
      }
    EndFor
  EndIf
  Test[ $ph_breaks_mirror > 0 ] {
    Warning[StrCat["a tensor is not its own mirror image, so the other side of the mirror plane has another ",
      "material: mesh both sides"]];
  }
  If (!gain)
    Test[ CompZ[$ph_traits] > 0 ] {
      Warning[StrCat["a material has gain. Fields vary as exp(-i omega t), so loss is Im eps > 0. If it is ",
        "meant, set gain = 1"]];
    }
  EndIf
  If (ph_dimension == 2 && !(Exists[ph_field_0~{ph_e}[]] && Exists[ph_field_0~{ph_u}[]]))
    Test[ CompY[$ph_traits] > 0 ] { Error["a material couples the polarisations: set polarisation to 'both'"]; }
  EndIf
Return
