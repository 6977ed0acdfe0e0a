// Poiseuille's flow through a square of side L, under a pressure of 1 on the left. Taylor and Hood's elements hold it
// exactly: u = y (L - y) / (2 mu L) and p = 1 - x / L. The mesh is that of saddle.geo, scaled by L.
DefineConstant[ mu = 1, L = 1 ];
Group { Fluid = Region[{1, 2}];  Inlet = Region[11];  Walls = Region[12];  Wet = Region[{Fluid, Inlet}]; }
Jacobian { { Name J; Case { { Region Inlet; Jacobian Sur; } { Region All; Jacobian Vol; } } } }
Integration { { Name G; Case { { Type Gauss;
  Case { { GeoElement Triangle; NumberOfPoints 6; } { GeoElement Line; NumberOfPoints 3; } } } } } }
Constraint { { Name NoSlip; Case { { Region Walls; Value 0; } } } }
FunctionSpace {
  For i In {1:2}
    { Name Velocity~{i}; Type Form0;
      BasisFunction {
        { Name n; NameOfCoef cn; Function BF_Node; Support Wet; Entity NodesOf[All]; }
        { Name e; NameOfCoef ce; Function BF_Node_2E; Support Wet; Entity EdgesOf[All]; } }
      Constraint {
        { NameOfCoef cn; EntityType NodesOf; NameOfConstraint NoSlip; }
        { NameOfCoef ce; EntityType EdgesOf; NameOfConstraint NoSlip; } } }
  EndFor
  { Name Pressure; Type Form0;
    BasisFunction { { Name n; NameOfCoef c; Function BF_Node; Support Fluid; Entity NodesOf[All]; } } }
}
Formulation { { Name Stokes; Type FemEquation;
  Quantity {
    { Name u; Type Local; NameOfSpace Velocity_1; }
    { Name v; Type Local; NameOfSpace Velocity_2; }
    { Name p; Type Local; NameOfSpace Pressure; } }
  Equation {
    Integral { [ mu * Dof{d u}, {d u} ]; In Fluid; Jacobian J; Integration G; }
    Integral { [ mu * Dof{d v}, {d v} ]; In Fluid; Jacobian J; Integration G; }
    Integral { [ -Vector[1, 0, 0] * Dof{p}, {d u} ]; In Fluid; Jacobian J; Integration G; }
    Integral { [ -Vector[0, 1, 0] * Dof{p}, {d v} ]; In Fluid; Jacobian J; Integration G; }
    Integral { [ -Vector[1, 0, 0] * Dof{d u}, {p} ]; In Fluid; Jacobian J; Integration G; }
    Integral { [ -Vector[0, 1, 0] * Dof{d v}, {p} ]; In Fluid; Jacobian J; Integration G; }
    Integral { [ -1, {u} ]; In Inlet; Jacobian J; Integration G; }
  } } }
PostProcessing { { Name Flow; NameOfFormulation Stokes; Quantity {
  { Name u; Value { Term { [ {u} ]; In Fluid; Jacobian J; } } }
  { Name p; Value { Term { [ {p} ]; In Fluid; Jacobian J; } } } } } }
PostOperation { { Name Centre; NameOfPostProcessing Flow; Operation {
  Print[ u, OnPoint {L / 2, L / 2, 0}, Format ValueOnly ];
  Print[ p, OnPoint {L / 2, L / 2, 0}, Format ValueOnly ]; } } }
Resolution { { Name R; System { { Name A; NameOfFormulation Stokes; } }
  Operation { Generate[A]; Solve[A]; PostOperation[Centre]; } } }
