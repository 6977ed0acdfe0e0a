// Two unknowns that do not couple, one on each of two lines of length 1, so that every result is a hand computation.
// The test provides operations.pro.
Group { First = #1; Second = #2; Both = #{1, 2}; Band = MovingBand2D[#5, First, Second, 1]; }
Function {
  stiffness[First] = 4;  stiffness[Second] = 16;
  load[First] = 12;      load[Second] = 80;
  damping[First] = 2;    damping[Second] = 4;
  tangent[First] = 4;    tangent[Second] = 144;
  other[First] = 3;      other[Second] = 10;
}
given() = {1, 2};
Constraint { { Name Start; Case { { Region First; Type Init; Value[7, 8]; } { Region Second; Value 1 + $Time; } } } }
Jacobian { { Name J; Case { { Region All; Jacobian Lin; } } } }
Integration { { Name G; Case { { Type Gauss; Case { { GeoElement Line; NumberOfPoints 1; } } } } }
  { Name Two; Case { { Type Gauss; Case { { GeoElement Line; NumberOfPoints 2; } } } } } }
FunctionSpace {
  { Name Free; Type Scalar;
    BasisFunction { { Name s; NameOfCoef c; Function BF_Region; Support Both; Entity Both; } }
  }
  { Name Nodal; Type Form0;
    BasisFunction { { Name s; NameOfCoef c; Function BF_Node; Support Both; Entity NodesOf[All]; } }
  }
  { Name Held; Type Scalar;
    BasisFunction { { Name s; NameOfCoef c; Function BF_Region; Support Both; Entity Both; } }
    Constraint { { NameOfCoef c; EntityType Region; NameOfConstraint Start; } }
  }
}
Formulation {
  // At rest, x = (3, 5) $f / $k.
  { Name Damped; Type FemEquation; Quantity { { Name u; Type Local; NameOfSpace Free; } }
    Equation {
      Integral { [ $k * stiffness[] * Dof{u}, {u} ]; In Both; Jacobian J; Integration G; }
      Integral { DtDof[ damping[] * Dof{u}, {u} ]; In Both; Jacobian J; Integration G; }
      Integral { [ -$f * load[], {u} ]; In Both; Jacobian J; Integration G; }
    }
  }
  { Name Tangent; Type FemEquation; Quantity { { Name u; Type Local; NameOfSpace Free; } }
    Equation { Integral { JacNL[ tangent[] * Dof{u}, {u} ]; In Both; Jacobian J; Integration G; } }
  }
  // x = (1, 2) $f.
  { Name Other; Type FemEquation; Quantity { { Name u; Type Local; NameOfSpace Free; } }
    Equation {
      Integral { [ other[] * Dof{u}, {u} ]; In Both; Jacobian J; Integration G; }
      Integral { [ -$f * other[] * (1 + Y[]), {u} ]; In Both; Jacobian J; Integration G; }
    }
  }
  // The modes have omega = 2 and 4.
  { Name Wave; Type FemEquation; Quantity { { Name u; Type Local; NameOfSpace Free; } }
    Equation {
      Integral { [ stiffness[] * Dof{u}, {u} ]; In Both; Jacobian J; Integration G; }
      Integral { DtDtDof[ Dof{u}, {u} ]; In Both; Jacobian J; Integration G; }
      Integral { [ -$f * load[], {u} ]; In Both; Jacobian J; Integration G; }
    }
  }
  { Name Stretch; Type FemEquation; Quantity { { Name u; Type Local; NameOfSpace Nodal; } }
    Equation {
      Integral { [ Dof{u}, {u} ]; In Both; Jacobian J; Integration Two; }
      Integral { [ -2 * X[], {u} ]; In Both; Jacobian J; Integration Two; }
    }
  }
  { Name Started; Type FemEquation; Quantity { { Name u; Type Local; NameOfSpace Held; } }
    Equation { Integral { [ Dof{u}, {u} ]; In Both; Jacobian J; Integration G; } }
  }
}
PostProcessing { { Name P; NameOfFormulation Damped; Quantity { } } }
PostOperation summary UsingPost P { }

// Assembles once, and makes the next matrix 3 times as large, and the next source 9 times.
Macro change
  Generate[A]; Evaluate[$k = 3, $f = 9];
Return
// A Newton step from 0, and then the solution.
Macro step_and_solve
  SolveJac[A]; SaveSolution[A]; Solve[A]; SaveSolution[A];
Return
// The solution (3, 5), the right-hand side (12, 80), and the residual (8, 48) and the increment (2, 3) of `given`.
Macro fill
  Generate[A]; CopySolution[given(), A]; GetResidual[A, $r]; Solve[A];
Return
Macro show
  SaveSolution[A]; CopyRHS[A, out(), SendToServer "b"]; CopyResidual[A, out(), SendToServer "r"];
Return

Resolution {
  { Name R;
    System {
      { Name A; NameOfFormulation {Damped, Tangent}; }
      { Name D; NameOfFormulation Damped; }
      { Name B; NameOfFormulation Other; DestinationSystem A; }
      { Name W; NameOfFormulation Wave; }
      { Name C; NameOfFormulation Wave; Type Complex; }
      { Name S; NameOfFormulation Started; }
      { Name N; NameOfFormulation Stretch; }
    }
    Operation {
      Evaluate[$k = 1, $f = 1];
      Include "operations.pro"
    }
  }
}
