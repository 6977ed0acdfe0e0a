// A clamped membrane, width by 1:  omega^2 = stiffness (m / width)^2 + n^2.
DefineConstant[ stiffness = 1, count = 3, broken = -1, hangs = -1 ];
scale = 1 / Pi^2;

Group { Box = Region[1];  Edge = Region[2]; }
Function { k[] = scale * TensorDiag[stiffness, 1, 1] / (stiffness != broken); }
Constraint { { Name Clamp; Case { { Region Edge; Value 0; } } } }
Jacobian { { Name J; Case { { Region All; Jacobian Vol; } } } }
Integration { { Name G; Case { { Type GaussLegendre; Case { { GeoElement Quadrangle2; NumberOfPoints 9; } } } } } }
FunctionSpace {
  { Name H; Type Form0;
    BasisFunction { { Name w; NameOfCoef c; Function BF_Node; Support Box; Entity NodesOf[All]; } }
    Constraint { { NameOfCoef c; EntityType NodesOf; NameOfConstraint Clamp; } }
  }
}
Formulation {
  { Name F; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Integral { [ k[] * Dof{d u}, {d u} ]; In Box; Jacobian J; Integration G; }
      Integral { DtDtDof[ Dof{u}, {u} ]; In Box; Jacobian J; Integration G; }
    }
  }
}
Resolution {
  { Name modes;
    System { { Name A; NameOfFormulation F; Type Complex; } }
    Operation {
      // While there is a file "hang", the point `hangs` waits to be killed.
      If (stiffness == hangs && FileExists["hang"])  Sleep[300];  EndIf
      GenerateSeparate[A];  EigenSolve[A, count, 0, 0];  SaveSolutions[A];
    }
  }
}
PostProcessing {
  { Name P; NameOfFormulation F;
    Quantity { { Name omega; Value { Term { Type Global; [ $EigenvalueReal ]; In Box; } } } }
  }
}
PostOperation { { Name list; NameOfPostProcessing P; Operation { Print[ omega, OnRegion Box, Format Table, File "omega.txt" ]; } } }
