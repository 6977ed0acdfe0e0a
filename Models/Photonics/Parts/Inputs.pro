// What every kind of model shares: units, materials, walls and mirror planes.
// All names of the library that a model should not use start with ph_.

If (Exists[ph_c])
  Error("a model includes only one of Plane.pro, Revolution.pro, Solid.pro and Waveguide.pro");
EndIf
If (!Exists[eps[]])
  Error("define the permittivity before this file is included, as in Function { eps[Region[1]] = 2.25; }");
EndIf

DefineConstant[
  ph_revolves = 0,
  length_unit = {1e-9, Name "Photonics/1Window/Unit of length", Units "m", Adopt 1, Help "That of the mesh."},
  gain = 0,
  degree = {ph_dimension == 3 ? 3 : 5, Name "Photonics/4Accuracy/Degree of the elements", Min 1, Max 10, Step 1,
    Adopt 1},
  pml_reflection = {ph_dimension == 3 ? 1e-4 : 1e-8, Name "Photonics/4Accuracy/Reflection of the PML", Adopt 1,
    Help "What is left of a wave that has crossed the layer twice. A stronger layer needs more cells across it."},
  pml_length = {1, Name "Photonics/4Accuracy/Length of the PML", Min 1, Adopt 1,
    Help "Stretches the far end further, for long tails and grazing waves."},
  mode_count = {0, Name "Photonics/2Modes/Number of modes", Min 0, Step 1, Adopt 1, Help "0 finds all in the window."}
];
If (!(length_unit > 0))
  Error("length_unit must be positive: it is the mesh's unit of length, in metres");
EndIf
If (!(pml_reflection > 0 && pml_reflection < 1 && pml_length >= 1))
  Error("pml_reflection must lie between 0 and 1, and pml_length must be at least 1");
EndIf

ph_c = 299792458 / length_unit;  // the speed of light
ph_z0 = 376.730313668;           // the impedance of the vacuum, in ohm
ph_pml_depth = -Log[pml_reflection] / 2;
ph_axes() = Str["x", "y", "z"];

Function {
  ph_i[] = Complex[0, 1];
  ph_0[] = Vector[0, 0, 0];
  ph_1[] = TensorDiag[1, 1, 1];
  ph_x[] = Vector[1, 0, 0];
  ph_z[] = Vector[0, 0, 1];
  ph_upwards[] = Vector[0, ph_up == 1, ph_up == 2];
  If (Exists[mu[]])
    ph_mu[] = mu[$1];
  Else
    ph_mu[] = 1;
  EndIf
}

// A mirror plane has the parity 1 if the mirror image of E is E, which is a magnetic wall, and -1 for an electric wall.
ph_copies = 1;  // of the mesh in the whole structure
For ph_a In {0:2}
  ph_name = StrCat["wall_", ph_axes(ph_a)];
  ph_group = StrCat["Mirror", UpperCase[ph_axes(ph_a)]];
  ph_parity_0~{ph_a} = 0;
  If (Exists[S2N[ph_name]])
    If (ph_a >= ph_dimension || (ph_a == 0 && ph_revolves))
      Error(StrCat["this kind of model has no mirror plane ", ph_axes(ph_a), " = 0: remove ", ph_name]);
    EndIf
    DefineConstant[ S2N[ph_name] = {"", Name StrCat["Photonics/2Modes/Mirror plane ", ph_axes(ph_a), " = 0"],
      Choices {"electric", "magnetic"}, Adopt 1, Help "The field that has no tangential part there."} ];
    ph_parity_0~{ph_a} = !StrCmp[S2N[ph_name], "magnetic"] - !StrCmp[S2N[ph_name], "electric"];
    If (ph_parity_0~{ph_a} == 0)
      Error(StrCat[ph_name, " must be 'electric' or 'magnetic'"]);
    EndIf
    ph_copies = 2 * ph_copies;
  ElseIf (GroupExists[S2N[ph_group]])
    Error(StrCat["the mirror plane ", ph_group, " needs ", ph_name, " = 'electric' or 'magnetic'"]);
  EndIf
  Group {
    If (GroupExists[S2N[ph_group]])
      ph_Mirror~{ph_a} = Region[S2N[ph_group]];
    Else
      ph_Mirror~{ph_a} = Region[(211 + ph_a)];
    EndIf
  }
EndFor

Include "Lattice.pro";

If (!GroupExists[Pml] && ph_periods < ph_dimension)
  Error("define the group Pml, the layer that absorbs outgoing waves. A closed structure has Pml = Region[{}]");
EndIf
Group {
  DefineGroup[ Pml, Sheets, ImpedanceWalls, ElectricWalls ];
  ph_Cells = ElementsOf[All, Dimension ph_dimension];
  ph_Interior = ElementsOf[All, Dimension ph_dimension, Not Pml];
  ph_Layer = ElementsOf[Pml, Dimension ph_dimension];
  ph_Conductors = ElementsOf[Region[{Sheets, ImpedanceWalls}], Dimension ph_dimension - 1];
}
ph_is_open = NbrRegions[Pml] > 0;
ph_conducts = NbrRegions[Sheets] + NbrRegions[ImpedanceWalls] > 0;
If (Exists[sigma[]] != (NbrRegions[Sheets] > 0))
  Error("the group Sheets and their conductivity sigma[] need each other");
EndIf
If (Exists[impedance[]] != (NbrRegions[ImpedanceWalls] > 0))
  Error("the group ImpedanceWalls and their impedance[] need each other");
EndIf

// A wall with an impedance is a sheet with nothing behind it.
Function {
  If (NbrRegions[Sheets])
    ph_admittance[Sheets] = ph_z0 * sigma[$1];
  EndIf
  If (NbrRegions[ImpedanceWalls])
    ph_admittance[ImpedanceWalls] = ph_z0 / impedance[$1];
  EndIf
}

Include "Pml.pro";
