// Periods: the lattice, its reciprocal, and the Bloch vector of the modes.

ph_periods = 0;
For ph_n In {1:3}
  If (Exists[lattice~{ph_n}])
    If (ph_periods != ph_n - 1 || #lattice~{ph_n}() != 3)
      Error("lattice_1(), lattice_2() and lattice_3() come in that order, and each is a list {x, y, z}");
    EndIf
    If (ph_dimension == 2 && (lattice~{ph_n}(2) != 0 || (ph_revolves && lattice~{ph_n}(0) != 0)))
      Error("the lattice of a plane model lies in the plane xy, and that of a body of revolution along y");
    EndIf
    ph_periods = ph_n;
    Function { ph_lattice~{ph_n}[] = Vector[lattice~{ph_n}(0), lattice~{ph_n}(1), lattice~{ph_n}(2)]; }

    // A mirror plane across a period leaves half a cell, with the same wall at both ends and no linked sides.
    ph_is_linked~{ph_n} = 1;
    For ph_a In {0:2}
      If (ph_parity_0~{ph_a} && lattice~{ph_n}(ph_a) != 0)
        If (lattice~{ph_n}((ph_a + 1) % 3) != 0 || lattice~{ph_n}((ph_a + 2) % 3) != 0)
          Error("a lattice vector must lie in each mirror plane, or at a right angle to it");
        EndIf
        ph_is_linked~{ph_n} = 0;
      EndIf
    EndFor
    Group {
      If (GroupExists[Side~{ph_n}] || GroupExists[Opposite~{ph_n}])
        ph_Side~{ph_n} = Region[Side~{ph_n}];
        ph_Opposite~{ph_n} = Region[Opposite~{ph_n}];
      Else
        ph_Side~{ph_n} = Region[(199 + 2 * ph_n)];
        ph_Opposite~{ph_n} = Region[(200 + 2 * ph_n)];
      EndIf
    }
  ElseIf (GroupExists[Side~{ph_n}])
    Error(Sprintf["Side_%g needs lattice_%g() = {x, y, z}, which leads from it to Opposite_%g", ph_n, ph_n, ph_n]);
  EndIf
EndFor
If (ph_periods > ph_dimension - ph_revolves)
  Error("there are more lattice vectors than this kind of model has directions");
EndIf

If (ph_periods)
  Include "Zone.pro";
  ph_corner_count = #zone_corners() / ph_periods;
  If (ph_corner_count < 2 || ph_corner_count != Round[ph_corner_count])
    Error("zone_corners() needs two corners or more, with one number for each lattice vector");
  EndIf
  DefineConstant[ path = {0, Name "Photonics/2Modes/Place on the path", Min 0, Max ph_corner_count - 1, Step 0.1,
    Adopt 1,
    Help StrCat["Whole numbers are the corners ", ph_corner_names, "."]} ];
  If (path < 0 || path > ph_corner_count - 1)
    Error(StrCat[Sprintf["path must lie between 0 and %g, for the corners ", ph_corner_count - 1], ph_corner_names]);
  EndIf
  ph_leg = Min[Floor[path], ph_corner_count - 2];
  For ph_n In {1:ph_periods}
    DefineConstant[ k~{ph_n} = {0, Name Sprintf["Photonics/2Modes/Bloch vector %g", ph_n], Min -0.5, Max 0.5, Step 0.05,
      Adopt 1, Help "The phase across this period, in turns. It adds to the place on the path."} ];
    ph_from = zone_corners(ph_leg * ph_periods + ph_n - 1);
    ph_turns = k~{ph_n} + ph_from + (path - ph_leg) * (zone_corners((ph_leg + 1) * ph_periods + ph_n - 1) - ph_from);
    If (!ph_is_linked~{ph_n} && ph_turns != 0)
      Error(Sprintf["a mirror plane crosses lattice_%g, so the Bloch vector can have no part along it", ph_n]);
    EndIf
    Function { ph_bloch_0~{ph_n}[] = Complex[Cos[2 * Pi * ph_turns], Sin[2 * Pi * ph_turns]]; }
  EndFor
EndIf
