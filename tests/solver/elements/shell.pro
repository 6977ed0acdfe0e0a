// The potential outside a conductor, in a mesh that a shell stretches to infinity. The test writes case.pro, with the
// Jacobian J and the exact potential.
Group { Inside = Region[1];  Near = Region[11];  Far = Region[12]; }
Include "case.pro";
Integration {
  { Name G; Case { { Type Gauss; Case { { GeoElement Triangle; NumberOfPoints 12; } { GeoElement Tetrahedron; NumberOfPoints 15; } } } } }
}
Constraint { { Name C; Case { { Region Near; Value exact[]; } { Region Far; Value 0; } } } }
FunctionSpace {
  { Name H; Type Form0;
    BasisFunction { { Name s; NameOfCoef c; Function BF_Node; Support Inside; Entity NodesOf[All]; } }
    Constraint { { NameOfCoef c; EntityType NodesOf; NameOfConstraint C; } }
  }
}
Formulation {
  { Name F; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation { Integral { [ Dof{d u}, {d u} ]; In Inside; Jacobian J; Integration G; } }
  }
}
Resolution { { Name R; System { { Name A; NameOfFormulation F; } } Operation { Generate[A]; Solve[A]; } } }
PostProcessing {
  { Name P; NameOfFormulation F;
    Quantity { { Name energy; Value { Integral { [ SquNorm[{d u}] ]; In Inside; Jacobian J; Integration G; } } } }
  }
}
PostOperation { { Name P; NameOfPostProcessing P; Operation { Print[ energy[Inside], OnGlobal, Format Table, File "energy.txt" ]; } } }
