// The field of a unit current density in the coil, by the law of Biot and Savart.
Group { Coil = Region[1]; Axis = Region[2]; }
Function { j[Coil] = Unit[Vector[-YS[], XS[], 0]]; }
Jacobian { { Name J; Case { { Region Axis; Jacobian Lin; } { Region All; Jacobian Vol; } } } }
Integration { { Name G; Case { { Type Gauss; Case {
  { GeoElement Line2; NumberOfPoints 3; } { GeoElement Tetrahedron2; NumberOfPoints 15; } } } } } }
FunctionSpace {
  { Name H; Type Form0; BasisFunction { { Name s; NameOfCoef c; Function BF_Node; Support Axis; Entity NodesOf[All]; } } }
}
Formulation {
  { Name F; Type FemEquation;
    Quantity {
      { Name u; Type Local; NameOfSpace H; }
      { Name h; Type Integral; [ j[] /\ BiotSavart[]{3D} ]; In Coil; Jacobian J; Integration G; }
    }
    Equation { Integral { [ Dof{u}, {u} ]; In Axis; Jacobian J; Integration G; } }
  }
}
Resolution { { Name R; System { { Name A; NameOfFormulation F; } } Operation { InitSolution[A]; SaveSolution[A]; } } }
PostProcessing { { Name P; NameOfFormulation F; Quantity { { Name h; Value { Term { [ {h} ]; In Axis; Jacobian J; } } } } } }
PostOperation axis UsingPost P { Print[h, OnElementsOf Axis, Depth 0, Format SimpleTable, File "axis.txt"]; }
