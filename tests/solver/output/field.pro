// Projects a polynomial that the space holds exactly, so that every output is known. The test writes prints.pro.
// The field is (1 + x + 2 y + 3 z + bend x y) times 1, 1 + 2i, or the time, by the resolution.
DefineConstant[ bend = 0 ];
Group { Left = #1; Right = #2; Body = #{Left, Right}; Top = #3; }
Function {
  shape[] = 1 + X[] + 2 * Y[] + 3 * Z[] + bend * X[] * Y[];
  weight[Left] = 1;  weight[Right] = 10;
  full[] = Tensor[1, 2, 3, 4, 5, 6, 7, 8, 9];
  layer[Top] = TensorDiag[1, 1, 1];  layer[Body] = full[];
  tensor_0[] = Complex[2, 0] * Inv[TensorDiag[X[], 2, 4]];
  tensor_1[] = Inv[TensorSym[X[], 1, 0, 3, 1, 2]] + Conj[SquDyadicProduct[XYZ[]]];
  tensor_2[] = Trace[TensorSym[1, 2, X[], 4, 5, 6], Body];
  tensor_3[] = Trace[TensorDiag[1, X[], 3], Body];
  tensor_4[] = TensorDiag[1, 1, 1] + Complex[full[], 0 * full[]];
  tensor_5[] = Trace[layer[], Body];
}
Jacobian { { Name Vol; Case { { Region Top; Jacobian Sur; } { Region All; Jacobian Vol; } } } }
Integration {
  { Name Gauss; Case { { Type Gauss; Case {
    { GeoElement Line; NumberOfPoints 4; }         { GeoElement Triangle; NumberOfPoints 12; }
    { GeoElement Quadrangle; NumberOfPoints 16; }  { GeoElement Tetrahedron; NumberOfPoints 29; }
    { GeoElement Hexahedron; NumberOfPoints 77; }  { GeoElement Prism; NumberOfPoints 42; }
    { GeoElement Pyramid; NumberOfPoints 64; } } } } }
  { Name OnLines; Case { { Type Gauss; Case { { GeoElement Line; NumberOfPoints 2; } } } } }
}
FunctionSpace {
  { Name H; Type Form0;
    BasisFunction {
      { Name s1; NameOfCoef c1; Function BF_Node; Support #{Body, Top}; Entity NodesOf[All]; }
      If (bend)
        { Name s2; NameOfCoef c2; Function BF_Node_2E; Support #{Body, Top}; Entity EdgesOf[All]; }
      EndIf
    }
  }
}
Formulation {
  { Name F; Type FemEquation; Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Integral { [ Dof{u}, {u} ]; In Body; Jacobian Vol; Integration Gauss; }
      Integral { [ -$factor * shape[], {u} ]; In Body; Jacobian Vol; Integration Gauss; }
    }
  }
  { Name Laplace; Type FemEquation; Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Integral { [ Dof{d u}, {d u} ]; In Body; Jacobian Vol; Integration Gauss; }
      Integral { DtDtDof[ Dof{u}, {u} ]; In Body; Jacobian Vol; Integration Gauss; }
    }
  }
}
PostProcessing {
  { Name P; NameOfFormulation F;
    Quantity {
      { Name u;        Value { Term { [ {u} ]; In #{Body, Top}; Jacobian Vol; } } }
      { Name slope;    Value { Term { [ {d u} ]; In Body; Jacobian Vol; } } }
      { Name weight;   Value { Term { [ weight[] ]; In Body; Jacobian Vol; } } }
      { Name diagonal; Value { Term { [ {u} * TensorDiag[1, 2, 3] ]; In Body; Jacobian Vol; } } }
      For k In {0:5}
        { Name tensor~{k}; Value { Term { [ {u} * tensor~{k}[] ]; In #{Body, Top}; Jacobian Vol; } } }
      EndFor
      { Name label;    Value { Term { Type Global; [ weight[] * $factor ]; In Body; } } }
      { Name wave;     Value { Term { Type Global; [ 3 + 2 * Cos[Pi * $Time - 0.5] ]; In Body; } } }
      { Name total;    Value { Integral { [ {u} ]; In Body; Jacobian Vol; Integration Gauss; } } }
      { Name relative; Value { Term { [ {u} / $scale ]; In Body; Jacobian Vol; } } }
      { Name stored;   Value { Term { [ ScalarField[XYZ[]]{7} ]; In Body; Jacobian Vol; } } }
      { Name listed;   Value { Term { [ ValueFromTable[-1]{"weight"} ]; In #{Body, Top}; Jacobian Vol; } } }
      { Name infinite; Value { Term { [ 1 / X[] ]; In Body; Jacobian Vol; } } }
      { Name no_rule;  Value { Integral { [ {u} ]; In Body; Jacobian Vol; Integration OnLines; } } }
      { Name mixed;    Value { Term { [ {u} + {d u} ]; In Body; Jacobian Vol; } } }
    }
  }
}
PostOperation out UsingPost P {
  Include "prints.pro"
}
Resolution {
  { Name static; System { { Name A; NameOfFormulation F; } }
    Operation { Evaluate[$factor = 1]; Generate[A]; Solve[A]; Print[{1}, Format "solved %g"]; }
  }
  { Name harmonic; System { { Name A; NameOfFormulation F; Type Complex; Frequency 5; } }
    Operation { Evaluate[$factor = Complex[1, 2]]; Generate[A]; Solve[A]; }
  }
  For report In {0:1}
    { Name transient~{report}; System { { Name A; NameOfFormulation F; } }
      Operation {
        InitSolution[A]; SaveSolution[A];
        TimeLoopTheta[0, 2, 0.25, 1] {
          Evaluate[$factor = $Time]; Generate[A]; Solve[A]; SaveSolution[A];
          If (report)
            PostOperation[out];
          EndIf
        }
      }
    }
  EndFor
  { Name modes; System { { Name A; NameOfFormulation Laplace; Type Complex; } }
    Operation { GenerateSeparate[A]; EigenSolve[A, 2, 8, 0]; }
  }
}
