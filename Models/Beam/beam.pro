// The vibrations of a cantilever, in three-dimensional linear elasticity.
//
//   solver beam.pro -solve modes -pos fields
//
// Units are SI, so omega is in rad/s. A slender beam bends at (x / length)^2 d sqrt(young / (12 density)), where d is its
// width or its thickness, and x = 1.8751, 4.6941, ... solves cos x cosh x = -1.

Include "beam_data.pro";
Include "../Methods.pro";

DefineConstant[
  young = {210e9, Name "2Material/1Young", Label "Young's modulus", Units "Pa", Min 1e9, Max 1e12, Step 1e9,
    Help "The default material is steel."},
  poisson = {0.3, Name "2Material/2Poisson", Label "Poisson's ratio", Min 0, Max 0.49, Step 0.01,
    Help "How much the material narrows as it is stretched."},
  density = {7800, Name "2Material/3Density", Label "Density", Units "kg/m^3", Min 100, Max 20000, Step 100,
    Help "The frequencies fall as its square root."},
  neig = {4, Name "5Search/1Count", Label "Number of modes", Min 1, Max 50, Step 1,
    Help "From the lowest."}
];

Group {
  Body = Region[BODY];
  Clamp = Region[CLAMP];
}

// Hooke's law, with Lame's constants. It takes the normal strains (xx, yy, zz) to the normal stresses, and the shear
// strains (xy, yz, zx) to the shear stresses.
Function {
  lambda = young * poisson / ((1 + poisson) * (1 - 2 * poisson));
  mu = young / (2 * (1 + poisson));
  hooke[] = TensorSym[lambda + 2 * mu, lambda, lambda, lambda + 2 * mu, lambda, lambda + 2 * mu];
}

Constraint { { Name Fixed; Case { { Region Clamp; Value 0; } } } }

// {D1 u} and {D2 u} evaluate the two functions of dFunction: the normal and the shear strains.
FunctionSpace {
  { Name Displacement; Type Vector;
    BasisFunction {
      { Name sx; NameOfCoef ux; Function BF_NodeX; dFunction {BF_NodeX_D1, BF_NodeX_D2}; Support Body; Entity NodesOf[All]; }
      { Name sy; NameOfCoef uy; Function BF_NodeY; dFunction {BF_NodeY_D1, BF_NodeY_D2}; Support Body; Entity NodesOf[All]; }
      { Name sz; NameOfCoef uz; Function BF_NodeZ; dFunction {BF_NodeZ_D1, BF_NodeZ_D2}; Support Body; Entity NodesOf[All]; }
    }
    Constraint {
      { NameOfCoef ux; EntityType NodesOf; NameOfConstraint Fixed; }
      { NameOfCoef uy; EntityType NodesOf; NameOfConstraint Fixed; }
      { NameOfCoef uz; EntityType NodesOf; NameOfConstraint Fixed; }
    }
  }
}

Formulation {
  { Name Elastic; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace Displacement; } }
    Equation {
      Integral { [ hooke[] * Dof{D1 u}, {D1 u} ];  In Body; Jacobian Vol; Integration Gauss; }
      Integral { [ mu * Dof{D2 u}, {D2 u} ];       In Body; Jacobian Vol; Integration Gauss; }
      Integral { DtDtDof[ density * Dof{u}, {u} ]; In Body; Jacobian Vol; Integration Gauss; }
    }
  }
}

Resolution {
  { Name modes;
    System { { Name A; NameOfFormulation Elastic; } }
    Operation {
      GenerateSeparate[A];
      EigenSolve[A, neig, 0, 0];
      SaveSolutions[A];
    }
  }
}

// The deviator of the stress is 2 mu times that of the strain.
Function {
  deviator[] = $1 - ($1 * Vector[1, 1, 1]) / 3 * Vector[1, 1, 1];
  von_mises[] = mu * Sqrt[6 * SquNorm[deviator[$1]] + 3 * SquNorm[$2]];
}

PostProcessing {
  { Name fields; NameOfFormulation Elastic;
    Quantity {
      { Name u; Value { Local { [ {u} ]; In Body; Jacobian Vol; } } }
      { Name stress; Value { Local { [ von_mises[{D1 u}, {D2 u}] ]; In Body; Jacobian Vol; } } }
    }
  }
}

PostOperation {
  { Name fields; NameOfPostProcessing fields;
    Operation {
      Print[ u, OnElementsOf Body, File "u.pos", Name "Displacement", EigenvalueLegend ];
      Print[ stress, OnElementsOf Body, File "stress.pos", Name "Von Mises stress", EigenvalueLegend ];
    }
  }
}
