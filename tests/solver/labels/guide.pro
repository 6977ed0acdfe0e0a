// The guided and leaky modes of a slab of index 2 that go as exp(i kx x), with c = 1. The electric field is along z and
// even in y, or with `edges` it lies in the plane and its x component is even.
DefineConstant[ edges = 0, kx = 4, strength = 1.5, clamped = 1 ];
period = 0.2;

Group {
  Slab = Region[1];  Air = Region[2];  Pml = Region[3];  End = Region[11];  Left = Region[12];  Right = Region[13];
  Domain = Region[{Slab, Air, Pml}];  Closure = Region[{Domain, End, Left, Right}];
}
Function {
  eps[Slab] = 4;  eps[Region[{Air, Pml}]] = 1;
  s[Region[{Slab, Air}]] = 1;  s[Pml] = Complex[1, strength];
  in_plane[] = TensorDiag[s[], 1 / s[], 1];
}
Constraint {
  { Name End; Case { If (clamped) { Region End; Value 0; } EndIf } }
  { Name Bloch; Case {
    { Region Right; Type LinkCplx; RegionRef Left; Function Vector[X[] - period, Y[], 0];
      Coefficient Complex[Cos[kx * period], Sin[kx * period]]; }
  } }
}
Jacobian { { Name J; Case { { Region All; Jacobian Vol; } } } }
Integration { { Name G; Case { { Type Gauss; Case { { GeoElement Triangle; NumberOfPoints 12; } } } } } }
FunctionSpace {
  If (edges)
    { Name H; Type Form1;
      BasisFunction {
        { Name w1; NameOfCoef c1; Function BF_Edge;      Support Closure; Entity EdgesOf[All]; }
        { Name w2; NameOfCoef c2; Function BF_Edge_2E;   Support Closure; Entity EdgesOf[All]; }
        { Name w3; NameOfCoef c3; Function BF_Edge_3F_a; Support Domain;  Entity FacetsOf[All]; }
        { Name w4; NameOfCoef c4; Function BF_Edge_3F_b; Support Domain;  Entity FacetsOf[All]; }
      }
      Constraint {
        { NameOfCoef c1; EntityType EdgesOf; NameOfConstraint End; }
        { NameOfCoef c1; EntityType EdgesOf; NameOfConstraint Bloch; }
        { NameOfCoef c2; EntityType EdgesOf; NameOfConstraint End; }
        { NameOfCoef c2; EntityType EdgesOf; NameOfConstraint Bloch; }
      }
    }
  Else
    { Name H; Type Form0;
      BasisFunction {
        { Name w1; NameOfCoef c1; Function BF_Node;    Support Closure; Entity NodesOf[All]; }
        { Name w2; NameOfCoef c2; Function BF_Node_2E; Support Closure; Entity EdgesOf[All]; }
      }
      Constraint {
        { NameOfCoef c1; EntityType NodesOf; NameOfConstraint End; }
        { NameOfCoef c1; EntityType NodesOf; NameOfConstraint Bloch; }
        { NameOfCoef c2; EntityType EdgesOf; NameOfConstraint End; }
        { NameOfCoef c2; EntityType EdgesOf; NameOfConstraint Bloch; }
      }
    }
  EndIf
}
Formulation {
  { Name F; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      If (edges)
        Integral { [ Dof{d u} / s[], {d u} ]; In Domain; Jacobian J; Integration G; }
        Integral { DtDtDof[ eps[] * in_plane[] * Dof{u}, {u} ]; In Domain; Jacobian J; Integration G; }
      Else
        Integral { [ in_plane[] * Dof{d u}, {d u} ]; In Domain; Jacobian J; Integration G; }
        Integral { DtDtDof[ eps[] * s[] * Dof{u}, {u} ]; In Domain; Jacobian J; Integration G; }
      EndIf
    }
  }
}
Resolution {
  { Name modes;
    System { { Name A; NameOfFormulation F; Type Complex; } }
    Operation { GenerateSeparate[A];  EigenSolve[A, 8, kx^2, 0]; }
  }
}
