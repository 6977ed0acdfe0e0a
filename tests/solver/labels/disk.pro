// The resonances of even order of a body of index n and radius 1 in air, with c = 1.
ALONG = 0;   // a cylinder, with the electric field along it
ACROSS = 1;  // a cylinder, with the electric field in the plane, on edge elements
BALL = 2;    // a sphere around the axis y, for a scalar wave
DefineConstant[ body = ALONG, gap = 1, thickness = 2, square = 0, strength = 1.5, clamped = 1, n = 2 ];

Group {
  Disk = Region[1];  Air = Region[2];  Pml = Region[3];  End = Region[11];
  Domain = Region[{Disk, Air, Pml}];  Closure = Region[{Domain, End}];
}
Function {
  eps[Disk] = n^2;  eps[Region[{Air, Pml}]] = 1;
  stretch[] = $1 > 1 + gap ? Complex[1, strength] : 1;
  ratio[] = $1 > 1 + gap ? Complex[1, strength * (1 - (1 + gap) / $1)] : 1;  // of the complex coordinate to the real one
  // The stretches along two directions in the plane and one across it, and the projector on the first.
  If (square)
    s1[] = stretch[X[]];  s2[] = stretch[Y[]];  s3[] = body == BALL ? ratio[X[]] : 1;
    first[] = TensorDiag[1, 0, 0];
  Else
    s1[] = stretch[Norm[XYZ[]]];  s2[] = ratio[Norm[XYZ[]]];  s3[] = body == BALL ? s2[] : 1;
    first[] = SquDyadicProduct[Unit[XYZ[]]];
  EndIf
  in_plane[Pml] = s3[] * (s2[] / s1[] * first[] + s1[] / s2[] * (TensorDiag[1, 1, 1] - first[]));
  volume[Pml] = s1[] * s2[] * s3[];
  in_plane[Region[{Disk, Air}]] = TensorDiag[1, 1, 1];
  volume[Region[{Disk, Air}]] = 1;
}
Constraint { { Name End; Case { If (clamped) { Region End; Value 0; } EndIf } } }
Jacobian { { Name J; Case { If (body == BALL) { Region All; Jacobian VolAxi; } Else { Region All; Jacobian Vol; } EndIf } } }
Integration { { Name G; Case { { Type Gauss; Case { { GeoElement Triangle2; NumberOfPoints 12; } } } } } }
FunctionSpace {
  If (body == ACROSS)
    { Name H; Type Form1;
      BasisFunction {
        { Name w1; NameOfCoef c1; Function BF_Edge;      Support Closure; Entity EdgesOf[All]; }
        { Name w2; NameOfCoef c2; Function BF_Edge_2E;   Support Closure; Entity EdgesOf[All]; }
        { Name w3; NameOfCoef c3; Function BF_Edge_3F_a; Support Domain;  Entity FacetsOf[All]; }
        { Name w4; NameOfCoef c4; Function BF_Edge_3F_b; Support Domain;  Entity FacetsOf[All]; }
      }
      Constraint {
        { NameOfCoef c1; EntityType EdgesOf; NameOfConstraint End; }
        { NameOfCoef c2; EntityType EdgesOf; NameOfConstraint End; }
      }
    }
  Else
    { Name H; Type Form0;
      BasisFunction { { Name w; NameOfCoef c; Function BF_Node; Support Closure; Entity NodesOf[All]; } }
      Constraint { { NameOfCoef c; EntityType NodesOf; NameOfConstraint End; } }
    }
  EndIf
}
Formulation {
  { Name F; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      If (body == ACROSS)
        Integral { [ Dof{d u} / volume[], {d u} ]; In Domain; Jacobian J; Integration G; }
        Integral { DtDtDof[ eps[] * in_plane[] * Dof{u}, {u} ]; In Domain; Jacobian J; Integration G; }
      Else
        Integral { [ in_plane[] * Dof{d u}, {d u} ]; In Domain; Jacobian J; Integration G; }
        Integral { DtDtDof[ eps[] * volume[] * Dof{u}, {u} ]; In Domain; Jacobian J; Integration G; }
      EndIf
    }
  }
}
Resolution {
  { Name modes;
    System { { Name A; NameOfFormulation F; Type Complex; } }
    Operation { GenerateSeparate[A];  EigenSolve[A, 40, 4, -1]; }
  }
}
