// The even modes of a slab of index n and width 1 in air: n omega = 2 pi m - i ln((n + 1) / (n - 1)).
// The stretch is 1 + i strength, or grows with the depth to the power `grading` and has that mean.
DefineConstant[ gap = 1, thickness = 2, strength = 1.5, grading = 0, clamped = 1, n = 2, gain = 0 ];

Group { Slab = Region[1];  Air = Region[{2, 3}];  Pml = Region[4];  Line = Region[{1:4}];  End = Region[11]; }
Function {
  eps[Slab] = Complex[n, -gain]^2;  eps[Region[{Air, Pml}]] = 1;
  s[Region[{Slab, Air}]] = 1;
  s[Pml] = Complex[1, strength * (grading + 1) * ((X[] - 0.5 - gap) / thickness)^grading];
}
Constraint { { Name End; Case { If (clamped) { Region End; Value 0; } EndIf } } }
Jacobian { { Name J; Case { { Region All; Jacobian Vol; } } } }
Integration { { Name G; Case { { Type Gauss; Case { { GeoElement Line; NumberOfPoints 5; } } } } } }
FunctionSpace {
  { Name H; Type Form0;
    BasisFunction {
      { Name w1; NameOfCoef c1; Function BF_Node;    Support Line; Entity NodesOf[All]; }
      { Name w2; NameOfCoef c2; Function BF_Node_2E; Support Line; Entity EdgesOf[All]; }
      { Name w3; NameOfCoef c3; Function BF_Node_3E; Support Line; Entity EdgesOf[All]; }
    }
    Constraint { { NameOfCoef c1; EntityType NodesOf; NameOfConstraint End; } }
  }
}
Formulation {
  { Name F; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Integral { [ Dof{d u} / s[], {d u} ]; In Line; Jacobian J; Integration G; }
      Integral { DtDtDof[ s[] * eps[] * Dof{u}, {u} ]; In Line; Jacobian J; Integration G; }
    }
  }
}
Resolution {
  { Name modes;
    System { { Name A; NameOfFormulation F; Type Complex; } }
    Operation { GenerateSeparate[A];  EigenSolve[A, 2, 9, -3]; }
  }
}
