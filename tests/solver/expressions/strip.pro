// Conduction through two layers in series, of conductivities 1 and 3, under 4 volts: the field is 3, then 1.
// A test adds TERM, OPERATIONS and VALUE.
Group {
  First = Region[1]; Second = Region[2]; Domain = Region[{1, 2}];
  Left = Region[11]; Middle = Region[12]; Right = Region[13]; Electrodes = Region[{11, 13}];
}
Function {
  sigma[First] = 1;
  sigma[Second] = 3;
}
Constraint { { Name Voltage; Case { { Region Left; Value 0; } { Region Right; Value 4; } } } }
Jacobian { { Name J; Case { { Region Region[{11, 12, 13}]; Jacobian Sur; } { Region All; Jacobian Vol; } } } }
Integration {
  { Name I; Case { { Type Gauss; Case {
    { GeoElement Line; NumberOfPoints 2; } { GeoElement Triangle; NumberOfPoints 3; }
  } } } }
}
FunctionSpace {
  { Name Potential; Type Form0;
    BasisFunction {
      { Name n; NameOfCoef vn; Function BF_Node; Support Domain; Entity NodesOf[All, Not Electrodes]; }
      { Name e; NameOfCoef ve; Function BF_GroupOfNodes; Support Domain; Entity GroupsOfNodesOf[Electrodes]; }
    }
    Constraint { { NameOfCoef ve; EntityType GroupsOfNodesOf; NameOfConstraint Voltage; } }
  }
  { Name OnMiddle; Type Form0;
    BasisFunction { { Name n; NameOfCoef wn; Function BF_Node; Support Middle; Entity NodesOf[All]; } }
  }
}
Formulation {
  { Name F; Type FemEquation;
    Quantity { { Name v; Type Local; NameOfSpace Potential; } { Name w; Type Local; NameOfSpace OnMiddle; } }
    Equation {
      Integral { [ sigma[] * Dof{d v}, {d v} ]; In Domain; Jacobian J; Integration I; }
      Integral { [ Dof{w}, {w} ]; In Middle; Jacobian J; Integration I; }
      Integral { [ TERM ]; In Middle; Jacobian J; Integration I; }
    }
  }
}
Resolution { { Name R; System { { Name A; NameOfFormulation F; } } Operation { Generate[A]; Solve[A]; OPERATIONS } } }
PostProcessing {
  { Name P; NameOfFormulation F;
    Quantity {
      { Name mean; Value { Integral { [ VALUE ]; In Middle; Jacobian J; Integration I; } } }
      { Name current;
        Value { Integral { Type Global; [ sigma[] * {d v} * BF{d v} ]; In Domain; Jacobian J; Integration I; } }
      }
    }
  }
}
PostOperation {
  { Name O; NameOfPostProcessing P;
    Operation {
      Print[ mean[Middle], OnGlobal, Format Table, File "mean.txt" ];
      Print[ current, OnRegion Electrodes, Format Table, File "current.txt" ];
    }
  }
}
