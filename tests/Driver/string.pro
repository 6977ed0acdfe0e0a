// A clamped string with friction: density lambda^2 + 2 friction lambda + (n pi / length)^2 = 0, and u = sin(n pi x / length).
DefineConstant[ density = 1, friction = 0.1, table = "middle.txt" ];
If (density <= 0) Error("the density must be positive"); EndIf

Group { String = Region[1];  Ends = Region[11]; }
Constraint { { Name Ends; Case { { Region Ends; Value 0; } } } }
Jacobian { { Name J; Case { { Region All; Jacobian Vol; } } } }
Integration { { Name G; Case { { Type Gauss; Case { { GeoElement Line; NumberOfPoints 4; } } } } } }
FunctionSpace {
  { Name H; Type Form0;
    BasisFunction {
      { Name w1; NameOfCoef c1; Function BF_Node;    Support String; Entity NodesOf[All]; }
      { Name w2; NameOfCoef c2; Function BF_Node_2E; Support String; Entity EdgesOf[All]; }
      { Name w3; NameOfCoef c3; Function BF_Node_3E; Support String; Entity EdgesOf[All]; }
    }
    Constraint { { NameOfCoef c1; EntityType NodesOf; NameOfConstraint Ends; } }
  }
}
Formulation {
  { Name Free; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Integral { [ Dof{d u}, {d u} ]; In String; Jacobian J; Integration G; }
      Integral { DtDof[ 2 * friction * Dof{u}, {u} ]; In String; Jacobian J; Integration G; }
      Integral { DtDtDof[ density * Dof{u}, {u} ]; In String; Jacobian J; Integration G; }
    }
  }
  { Name Loaded; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Integral { [ Dof{d u}, {d u} ]; In String; Jacobian J; Integration G; }
      Integral { [ -density, {u} ]; In String; Jacobian J; Integration G; }
    }
  }
}
Resolution {
  { Name modes;
    System { { Name A; NameOfFormulation Free; Type Complex; } }
    Operation { GenerateSeparate[A];  EigenSolve[A, 2, 0, 4];  SaveSolutions[A]; }
  }
  { Name sag;
    System { { Name B; NameOfFormulation Loaded; } }
    Operation { Generate[B];  Solve[B];  SaveSolution[B]; }
  }
}
PostProcessing {
  { Name Free; NameOfFormulation Free; Quantity { { Name u; Value { Term { [ {u} ]; In String; Jacobian J; } } } } }
  { Name Loaded; NameOfFormulation Loaded;
    Quantity {
      { Name u; Value { Term { [ {u} ]; In String; Jacobian J; } } }
      { Name slope; Value { Term { [ {d u} ]; In String; Jacobian J; } } }
      { Name area; Value { Integral { [ {u} ]; In String; Jacobian J; Integration G; } } }
    }
  }
}
PostOperation {
  { Name middle; NameOfPostProcessing Loaded;
    Operation { Print[ u, OnPoint {0.5, 0, 0}, Format SimpleTable, File Str[table] ]; }
  }
}
