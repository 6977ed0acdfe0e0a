// A voltage source feeds a resistor, and behind it a capacitor in parallel with the square of the mesh, which conducts
// along z with the conductance 1/2. A current source feeds the same junction. The lumped parts have no cells.
Include "methods.pro";
DefineConstant[ harmonic = 1, theta = 1 ];
Group {
  Battery = Region[101]; Feed = Region[102]; Resistor = Region[103]; Capacitor = Region[104];
  Lumped = Region[{Battery, Feed, Resistor, Capacitor}];
}
Constraint {
  { Name Voltage; Case { { Region Battery; Value 6; } } }
  { Name Current; Case { { Region Feed; Value 2; TimeFunction F_Cos_wt_p[]{5, 0.3}; } } }
  { Name Wiring; Type Network;
    Case Main {
      { Region Battery; Branch {1, 0}; }
      { Region Resistor; Branch {1, 2}; }
      { Region Capacitor; Branch {2, 0}; }
      { Region Near; Branch {2, 0}; }
      { Region Feed; Branch {0, 2}; }
    }
  }
}
FunctionSpace {
  { Name Parts; Type Scalar;
    BasisFunction { { Name s; NameOfCoef i; Function BF_Region; Support Lumped; Entity Lumped; } }
    GlobalQuantity { { Name I; Type AliasOf; NameOfCoef i; } { Name U; Type AssociatedWith; NameOfCoef i; } }
    Constraint {
      { NameOfCoef U; EntityType Region; NameOfConstraint Voltage; }
      { NameOfCoef I; EntityType Region; NameOfConstraint Current; }
    }
  }
  { Name Bar; Type Form1P;
    BasisFunction { { Name s; NameOfCoef e; Function BF_RegionZ; Support Near; Entity Near; } }
    GlobalQuantity { { Name U; Type AliasOf; NameOfCoef e; } { Name I; Type AssociatedWith; NameOfCoef e; } }
  }
}
Formulation {
  { Name F; Type FemEquation;
    Quantity {
      { Name e; Type Local; NameOfSpace Bar; }
      { Name Ub; Type Global; NameOfSpace Bar[U]; }
      { Name Ib; Type Global; NameOfSpace Bar[I]; }
      { Name U; Type Global; NameOfSpace Parts[U]; }
      { Name I; Type Global; NameOfSpace Parts[I]; }
    }
    Equation {
      Galerkin { [Dof{e}, {e}]; In Near; Jacobian J; Integration G; }
      GlobalTerm { [-Dof{Ib}, {Ub}]; In Near; }
      GlobalTerm { NeverDt[Dof{U}, {I}]; In Resistor; }
      GlobalTerm { NeverDt[-4 * Dof{I}, {I}]; In Resistor; }
      GlobalTerm { DtDof[0.25 * Dof{U}, {I}]; In Capacitor; }
      GlobalTerm { [-Dof{I}, {I}]; In Capacitor; }
      GlobalEquation { Type Network; NameOfConstraint Wiring;
        { Node {Ib}; Loop {Ub}; Equation {Ib}; In Near; }
        { Node {I}; Loop {U}; Equation {U}; In Lumped; }
      }
    }
  }
}
Resolution {
  { Name R;
    System { { Name A; NameOfFormulation F; If (harmonic) Type Complex; Frequency 5 / (2 * Pi); EndIf } }
    Operation {
      If (harmonic)
        Generate[A]; Solve[A]; SaveSolution[A];
      Else
        InitSolution[A];
        TimeLoopTheta[0, 1, 0.125, theta] { Generate[A]; Solve[A]; SaveSolution[A]; }
      EndIf
    }
  }
}
PostProcessing { { Name P; NameOfFormulation F; Quantity { { Name U; Value { Term { [{U}]; In Lumped; } } } } } }
PostOperation Out UsingPost P { Print[U, OnRegion Capacitor, Format Table, File "voltage.txt"]; }
