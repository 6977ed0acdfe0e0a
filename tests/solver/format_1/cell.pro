// Saved results of format 1, with all that shapes a numbering: two spaces, second order, links and fixed values.
Group { Cell = Region[1];  Left = Region[11];  Right = Region[12];  Floor = Region[13]; }
Constraint {
  { Name Sides; Case {
    { Region Right; Type LinkCplx; RegionRef Left; Function Vector[X[] - 1, Y[], Z[]]; Coefficient Complex[0.6, 0.8]; } } }
  { Name Floor; Case { { Region Floor; Value 2; } } }
}
Jacobian { { Name J; Case { { Region All; Jacobian Vol; } } } }
Integration { { Name G; Case { { Type Gauss; Case { { GeoElement Tetrahedron; NumberOfPoints 15; } } } } } }
FunctionSpace {
  { Name Nodal; Type Form0;
    BasisFunction {
      { Name s1; NameOfCoef c1; Function BF_Node; Support Cell; Entity NodesOf[All]; }
      { Name s2; NameOfCoef c2; Function BF_Node_2E; Support Cell; Entity EdgesOf[All]; } }
    Constraint { { NameOfCoef c1; EntityType NodesOf; NameOfConstraint Floor; } } }
  { Name Edges; Type Form1;
    BasisFunction {
      { Name s1; NameOfCoef c1; Function BF_Edge; Support Cell; Entity EdgesOf[All]; }
      { Name s2; NameOfCoef c2; Function BF_Edge_3F_a; Support Cell; Entity FacetsOf[All]; } }
    Constraint {
      { NameOfCoef c1; EntityType EdgesOf; NameOfConstraint Sides; }
      { NameOfCoef c2; EntityType FacetsOf; NameOfConstraint Sides; } } }
}
Formulation {
  { Name F; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace Nodal; } { Name e; Type Local; NameOfSpace Edges; } }
    Equation {
      Integral { [ Dof{d u}, {d u} ]; In Cell; Jacobian J; Integration G; }
      Integral { DtDof[ Dof{u}, {u} ]; In Cell; Jacobian J; Integration G; }
      Integral { [ Dof{e}, {e} ]; In Cell; Jacobian J; Integration G; }
      Integral { [ XYZ[] * Dof{u}, {e} ]; In Cell; Jacobian J; Integration G; } } }
}
Resolution {
  { Name R; System { { Name A; NameOfFormulation F; Frequency 1; } }
    Operation { Generate[A]; Solve[A]; SaveSolution[A]; } }
}
PostProcessing {
  { Name P; NameOfFormulation F;
    Quantity { { Name both; Value { Term { [ {e} + Dt[{d u}] ]; In Cell; Jacobian J; } } } } }
}
PostOperation {
  { Name probe; NameOfPostProcessing P;
    Operation { Print[ both, OnLine {{0.03, 0.21, 0.08}{0.98, 0.63, 0.91}}{9}, Format SimpleTable, File "probe.txt" ]; } }
}
