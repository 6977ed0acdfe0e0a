// curl curl a + mass a = j in a cube, with no gauge. With neither `mass` nor `leak` the matrix is singular and the
// source is consistent. `leak` gives the source a divergence, and `flaw` makes it infinite near one corner.
DefineConstant[ mass = 0, leak = 0, flaw = 0 ];
Group { Cube = Region[1];  Walls = Region[2]; }
Function {
  j[] = Vector[0.5 - Y[] + leak * X[], X[] - 0.5, 0] / (X[] + Y[] + Z[] < flaw ? 0 : 1);
}
Jacobian { { Name Vol; Case { { Region All; Jacobian Vol; } } } }
Integration { { Name Gauss; Case { { Type Gauss; Case { { GeoElement Tetrahedron; NumberOfPoints 4; } } } } } }
Constraint { { Name Walls; Case { { Region Walls; Value 0; } } } }
FunctionSpace {
  { Name Hcurl; Type Form1;
    BasisFunction { { Name s; NameOfCoef c; Function BF_Edge; Support Cube; Entity EdgesOf[All]; } }
    Constraint { { NameOfCoef c; EntityType EdgesOf; NameOfConstraint Walls; } }
  }
}
Formulation {
  { Name Potential; Type FemEquation;
    Quantity { { Name a; Type Local; NameOfSpace Hcurl; } }
    Equation {
      Integral { [ Dof{d a}, {d a} ];    In Cube; Jacobian Vol; Integration Gauss; }
      Integral { [ mass * Dof{a}, {a} ]; In Cube; Jacobian Vol; Integration Gauss; }
      Integral { [ -j[], {a} ];          In Cube; Jacobian Vol; Integration Gauss; }
    }
  }
}
Resolution {
  { Name field; System { { Name A; NameOfFormulation Potential; } }
    Operation { Generate[A]; Solve[A]; PostOperation[energy]; }
  }
}
PostProcessing {
  { Name Field; NameOfFormulation Potential;
    Quantity { { Name energy; Value { Integral { [ SquNorm[{d a}] ]; In Cube; Jacobian Vol; Integration Gauss; } } } }
  }
}
PostOperation {
  { Name energy; NameOfPostProcessing Field;
    Operation { Print[ energy[Cube], OnGlobal, Format Table, File "energy.txt" ]; }
  }
}
