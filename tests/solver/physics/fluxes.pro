// The flux density whose divergence is nearest to 4 on the near side and to 0 on the far side. With `grouped`, the
// faces of the middle share one flux and no other has any. Without, a tree that holds the left side is the gauge.
Include "methods.pro";
DefineConstant[ grouped = 0 ];
Function { charge[Near] = 4; charge[Far] = 0; }
Constraint { { Name Tree; Case { { Region Domain; SubRegion Left; Value 0; } } } }
FunctionSpace {
  { Name H; Type Form2;
    If (grouped)
      BasisFunction { { Name s; NameOfCoef f; Function BF_GroupOfFacets; Support Domain; Entity GroupsOfFacetsOf[Middle]; } }
    Else
      BasisFunction { { Name s; NameOfCoef f; Function BF_Facet; Support Domain; Entity FacetsOf[All]; } }
      Constraint { { NameOfCoef f; EntityType FacetsOfTreeIn; EntitySubType StartingOn; NameOfConstraint Tree; } }
    EndIf
  }
}
Formulation {
  { Name F; Type FemEquation;
    Quantity { { Name b; Type Local; NameOfSpace H; } }
    Equation {
      Galerkin { [Dof{d b}, {d b}]; In Domain; Jacobian J; Integration G; }
      Galerkin { [-charge[], {d b}]; In Domain; Jacobian J; Integration G; }
    }
  }
}
Resolution { { Name R; System { { Name A; NameOfFormulation F; } } Operation { Generate[A]; Solve[A]; } } }
PostProcessing {
  { Name P; NameOfFormulation F;
    Quantity {
      { Name divergence; Value { Term { [{d b}]; In Domain; Jacobian J; } } }
      { Name along_x; Value { Term { [CompX[Trace[{b}, Near]]]; In Region[{Left, Middle}]; Jacobian J; } } }
    }
  }
}
PostOperation Out UsingPost P {
  Print[divergence, OnElementsOf Domain, Depth 0, Format SimpleTable, File "divergence.txt"];
  Print[along_x, OnElementsOf Left, Depth 0, Format SimpleTable, File "left.txt"];
  Print[along_x, OnElementsOf Middle, Depth 0, Format SimpleTable, File "middle.txt"];
}
