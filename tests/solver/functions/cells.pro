// Evaluates the quantities of cases.pro, which the test writes, on cells of no special shape.
DefineConstant[ varying = 0 ];
Group { Solid = Region[1]; Face = Region[2]; Edge = Region[3]; Corner = Region[4]; Body = Region[{1, 5}];
  Layer = Region[7]; }  // from z = 4 to 6.5
Function {
  // With `varying`, arguments are known only at the point, and the compiler cannot fold a call.
  If (varying)
    one[] = X[] < 100;
  Else
    one[] = 1;
  EndIf
  piece[Solid] = 1;
  piece[Region[9]] = 2 * $1;
  x[] = 0.6 * one[];
  y[] = -2.7 * one[];
  z[] = Complex[-0.8, 1.3] * one[];
  p[] = Vector[0.3, -0.5, -0.4] * one[];
  q[] = Vector[1.1, 0.7, -0.2] * one[];
  v[] = Vector[Complex[1, 2], Complex[-3, 0.5], Complex[0.2, -4]] * one[];
  t[] = Tensor[2, Complex[0, 1], 3, -1, 5, 0.5, 7, Complex[1, -2], -4] * one[];
}
Jacobian { { Name J; Case { { Region Face; Jacobian Sur; } { Region Edge; Jacobian Lin; } { Region All; Jacobian Vol; } } } }
Integration { { Name G; Case { { Type Gauss; Case {
  { GeoElement Line; NumberOfPoints 1; } { GeoElement Tetrahedron; NumberOfPoints 4; } } } } } }
FunctionSpace {
  { Name H; Type Form0; BasisFunction { { Name s; NameOfCoef c; Function BF_Node; Support Body; Entity NodesOf[All]; } } }
}
Formulation {
  { Name F; Type FemEquation; Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation { Integral { [ Dof{u}, {u} ]; In Body; Jacobian J; Integration G; } } }
}
Resolution {
  { Name R;
    System { { Name real; NameOfFormulation F; } { Name complex; NameOfFormulation F; Frequency 3; } }
    Operation {
      SetTime[0.4]; InitSolution[real]; InitSolution[complex];
      Evaluate[$known_2_3 = 7, $known_3_2 = 8, $sum_1 = 10];
      ReadTable["table.txt", "table"];
      GmshRead["views.pos", 1];
      Sleep[0.01];
    }
  }
}
Include "cases.pro";
