// Projects a field onto the edges outside a tree, so that the tree shows as the edges without a circulation.
Include "methods.pro";
DefineConstant[ axis = 0 ];
axes() = Str["Z", "Rx", "Rz"];
Constraint {
  { Name Tree; Case { { Region Domain; SubRegion2 Region[Middle, AlignedWith StringToName[axes(axis)]]; Value 0; } } }
}
FunctionSpace {
  { Name H; Type Form1;
    BasisFunction { { Name s; NameOfCoef a; Function BF_Edge; Support Domain; Entity EdgesOf[All]; } }
    Constraint { { NameOfCoef a; EntityType EdgesOfTreeIn; EntitySubType StartingOn; NameOfConstraint Tree; } }
  }
}
Formulation {
  { Name F; Type FemEquation;
    Quantity { { Name a; Type Local; NameOfSpace H; } }
    Equation {
      Galerkin { [Dof{a}, {a}]; In Domain; Jacobian J; Integration G; }
      Galerkin { [Vector[1, Pi, Exp[1]], {a}]; In Domain; Jacobian J; Integration G; }
    }
  }
}
Resolution { { Name R; System { { Name A; NameOfFormulation F; } } Operation { Generate[A]; Solve[A]; } } }
PostProcessing { { Name P; NameOfFormulation F; Quantity { { Name a; Value { Term { [{a}]; In Domain; Jacobian J; } } } } } }
PostOperation Out UsingPost P { Print[a, OnElementsOf Domain, Format SimpleTable, File "a.txt"]; }
