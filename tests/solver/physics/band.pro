// A ring turns inside another. With u = x on the two free circles, u = x everywhere if the band fills the gap.
Include "methods.pro";
Group {
  Rotor = Region[1]; Shaft = Region[10]; Rim = Region[11]; Bore = Region[12]; Casing = Region[13];
  Gap = Region[5];
  Band = MovingBand2D[Gap, Bore, Rim, 1];
  Machine = Region[{Domain, Band}];
}
Constraint { { Name Given; Case { { Region Region[{Shaft, Casing}]; Value X[]; } } } }
FunctionSpace {
  { Name H; Type Form0;
    BasisFunction { { Name s; NameOfCoef u; Function BF_Node; Support Machine; Entity NodesOf[All]; } }
    Constraint { { NameOfCoef u; EntityType NodesOf; NameOfConstraint Given; } }
  }
}
Formulation {
  { Name F; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation { Galerkin { [Dof{d u}, {d u}]; In Machine; Jacobian J; Integration G; } }
  }
}
Resolution {
  { Name R;
    System { { Name A; NameOfFormulation F; } }
    Operation {
      InitMovingBand2D[Band];
      MeshMovingBand2D[Band];
      InitSolution[A];
      TimeLoopTheta[0, 4, 1, 1] {
        ChangeOfCoordinates[NodesOf[Rotor], Rotate[XYZ[], 0, 0, 0.7]];
        MeshMovingBand2D[Band];
        UpdateConstraint[A, Shaft, Assign];
        Generate[A]; Solve[A]; SaveSolution[A];
        PostOperation[Step];
      }
    }
  }
}
PostProcessing {
  { Name P; NameOfFormulation F;
    Quantity {
      { Name energy; Value { Integral { [SquNorm[{d u}]]; In Machine; Jacobian J; Integration G; } } }
      { Name u; Value { Term { [{u}]; In Machine; Jacobian J; } } }
    }
  }
}
PostOperation Step UsingPost P {
  Print[energy[Band], OnGlobal, LastTimeStepOnly, Format Table, File > "energy.txt"];
  Print[u, OnPoint {1.26, 1.68, 0}, LastTimeStepOnly, Format SimpleTable, File > "u.txt"];
}
