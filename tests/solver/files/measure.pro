// Measures the regions 1, 2 and 3, writes views of known fields, and samples the view with the tag `tag` of a file.
DefineConstant[ file = "view.pos", tag = 0, step = 0, x = 0.3, y = 0.2, z = 0 ];
Group { Body = #1; All3 = #{1:3}; }
Function { field[] = 1 + X[] + 2 * Y[] + 3 * Z[]; p[] = Vector[x, y, z]; }
Jacobian { { Name J; Case { { Region #2; Jacobian Sur; } { Region All; Jacobian Vol; } } } }
Integration {
  { Name I; Case { { Type Gauss; Case {
    { GeoElement Line; NumberOfPoints 4; }        { GeoElement Triangle; NumberOfPoints 12; }
    { GeoElement Quadrangle; NumberOfPoints 16; } { GeoElement Tetrahedron; NumberOfPoints 29; } } } } }
}
FunctionSpace {
  { Name H; Type Form0; BasisFunction { { Name s; NameOfCoef c; Function BF_Node; Support Body; Entity NodesOf[All]; } } }
}
Formulation {
  { Name F; Type FemEquation; Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Integral { [ Dof{u}, {u} ]; In Body; Jacobian J; Integration I; }
      Integral { [ -Complex[1, 2] * field[], {u} ]; In Body; Jacobian J; Integration I; }
    }
  }
}
Resolution {
  { Name solve; System { { Name A; NameOfFormulation F; Type Complex; } }
    Operation { Generate[A]; Solve[A]; SaveSolution[A]; }
  }
  { Name sample; System { { Name A; NameOfFormulation F; } }
    Operation {
      GmshRead[Str[file], 0];
      Print[{ScalarField[p[], step]{tag}, CompX[GradScalarField[p[], step]{tag}]}, Format "sample %.15g %.15g"];
    }
  }
  { Name sample_vector; System { { Name A; NameOfFormulation F; } }
    Operation { GmshRead[Str[file], 0]; Print[{CompY[VectorField[p[], step]{tag}]}, Format "sample %.15g"]; }
  }
}
PostProcessing {
  { Name P; NameOfFormulation F;
    Quantity {
      { Name size;  Value { Integral { [ 1 ]; In All3; Jacobian J; Integration I; } } }
      { Name u;     Value { Term { [ {u} ]; In Body; Jacobian J; } } }
      { Name slope; Value { Term { [ {d u} ]; In Body; Jacobian J; } } }
    }
  }
}
PostOperation sizes UsingPost P {
  Print[ size[#1], OnGlobal, Format Table, File "sizes.txt" ];
  Print[ size[#2], OnGlobal, Format Table, File > "sizes.txt" ];
  Print[ size[#3], OnGlobal, Format Table, File > "sizes.txt" ];
}
PostOperation views UsingPost P {
  Print[ u, OnElementsOf Body, EigenvalueLegend, Name "the field", File "view.pos" ];
  Print[ slope, OnElementsOf Body, File > "view.pos" ];
}
