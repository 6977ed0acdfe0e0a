// Projects 1 onto functions on the left and the right side, of which the upper part of the right is 3 times the left.
// The filter sees the image of a point, on the left. That image is `miss` away from its partner.
Include "methods.pro";
DefineConstant[ miss = 0, tolerance = 0 ];
Group { Both = Region[{Left, Right}]; }
Constraint {
  { Name Upper;
    Case {
      { Region Right; Type Link; RegionRef Left; Coefficient 3; Function Vector[X[] - 1 + miss, Y[], 0];
        Filter X[] < 0.5 && Y[] > 0.4;
        If (tolerance)
          ToleranceFactor tolerance;
        EndIf
      }
    }
  }
}
FunctionSpace {
  { Name H; Type Form0;
    BasisFunction { { Name s; NameOfCoef un; Function BF_Node; Support Both; Entity NodesOf[All]; } }
    Constraint { { NameOfCoef un; EntityType NodesOf; NameOfConstraint Upper; } }
  }
}
Formulation {
  { Name F; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Galerkin { [Dof{u}, {u}]; In Both; Jacobian J; Integration G; }
      Galerkin { [-1, {u}]; In Both; Jacobian J; Integration G; }
    }
  }
}
Resolution { { Name R; System { { Name A; NameOfFormulation F; } } Operation { Generate[A]; Solve[A]; } } }
PostProcessing { { Name P; NameOfFormulation F; Quantity { { Name u; Value { Term { [{u}]; In Both; Jacobian J; } } } } } }
PostOperation Out UsingPost P {
  Print[u, OnGrid {$A, $B, 0} {{0, 1}, 0:1:0.25, 0}, Dimension 1, Format SimpleTable, File "u.txt"];
}
