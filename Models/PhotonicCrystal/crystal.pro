// The bands of a photonic crystal: dielectric rods on a square lattice. Frequencies are in units of 2 pi c / a.
//
//   solver crystal.pro -solve bands -sweep path 0 3 46 -modes bands.csv -report bands.html
//
// With the electric field along the rods, no mode has a frequency between about 0.28 and 0.42.

Include "crystal_data.pro";

TM = 0;  TE = 1;

DefineConstant[
  eps_rod = {12, Name "1Crystal/2Rods", Label "Permittivity of the rods", Min 1, Max 20, Step 0.1,
    Help "12 is silicon's in the near infrared."},
  eps_background = {1, Name "1Crystal/3Background", Label "Permittivity of the background", Min 1, Max 20, Step 0.1,
    Help "Exchange the two permittivities for holes in a dielectric."},
  polarisation = {TM, Name "2Wave/1Polarisation", Choices {TM = "TM: E along the rods", TE = "TE: H along the rods"},
    Help "Rods favour a gap for TM waves, and holes for TE waves."},
  path = {1, Name "2Wave/2Path", Label "Place on the path Γ-X-M-Γ", Min 0, Max 3, Step 0.1,
    Help "The wavevector runs around the irreducible Brillouin zone: Γ is 0 and 3, X is 1, and M is 2."},
  neig = {6, Name "2Wave/3Bands", Label "Number of bands", Min 1, Max 50, Step 1, Help "The lowest ones."}
];

If (path < 0 || path > 3)
  Error("path runs from 0 to 3");
EndIf

// The wavevector in units of pi / a: from (0, 0) to (1, 0) to (1, 1) and back.
kx = (path < 1) ? path : (path < 2) ? 1 : 3 - path;
ky = (path < 1) ? 0 : (path < 2) ? path - 1 : 3 - path;

Group {
  Rod = Region[ROD];  Background = Region[BACKGROUND];
  Cell = Region[{Rod, Background}];
  Left = Region[LEFT];  Right = Region[RIGHT];  Bottom = Region[BOTTOM];  Top = Region[TOP];
}

// Both polarisations solve  -c^2 div (p grad u) = omega^2 q u  for the field u along the rods.
Function {
  c2 = (a / (2 * Pi))^2;
  eps[Rod] = eps_rod;
  eps[Background] = eps_background;
  If (polarisation == TM)
    p[] = 1;  q[] = eps[];
  Else
    p[] = 1 / eps[];  q[] = 1;
  EndIf
  phase[] = Complex[Cos[Pi * $1], Sin[Pi * $1]];
}

// The upper right corner is on both sides. It follows the lower left one through both links.
Constraint {
  { Name Bloch;
    Case {
      { Region Right; Type LinkCplx; RegionRef Left;   Function Vector[$X - a, $Y, $Z]; Coefficient phase[kx]; }
      { Region Top;   Type LinkCplx; RegionRef Bottom; Function Vector[$X, $Y - a, $Z]; Coefficient phase[ky]; }
    }
  }
}

Jacobian { { Name Area; Case { { Region All; Jacobian Vol; } } } }
Integration { { Name Gauss6; Case { { Type Gauss; Case { { GeoElement Triangle2; NumberOfPoints 12; } } } } } }

// On a mesh of order 2, BF_Node has a quadratic function for each of a triangle's six nodes.
FunctionSpace {
  { Name Nodes; Type Form0;
    BasisFunction { { Name w; NameOfCoef un; Function BF_Node; Support Cell; Entity NodesOf[All]; } }
    Constraint { { NameOfCoef un; EntityType NodesOf; NameOfConstraint Bloch; } }
  }
}

// DtDtDof multiplies a term by (i omega)^2.
Formulation {
  { Name Helmholtz; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace Nodes; } }
    Equation {
      Integral { [ c2 * p[] * Dof{d u}, {d u} ]; In Cell; Jacobian Area; Integration Gauss6; }
      Integral { DtDtDof[ q[] * Dof{u}, {u} ];   In Cell; Jacobian Area; Integration Gauss6; }
    }
  }
}

// The problem is linear in omega^2, and so the target is a value of omega^2. One below 0 gives the lowest bands.
Resolution {
  { Name bands;
    System { { Name Modes; NameOfFormulation Helmholtz; Type Complex; } }
    Operation { GenerateSeparate[Modes]; EigenSolve[Modes, neig, -0.01, 0]; SaveSolutions[Modes]; }
  }
}

PostProcessing {
  { Name fields; NameOfFormulation Helmholtz;
    Quantity { { Name u; Value { Term { [ {u} ]; In Cell; Jacobian Area; } } } }
  }
}

PostOperation {
  { Name views; NameOfPostProcessing fields;
    Operation { Print[ u, OnElementsOf Cell, File "u.pos", EigenvalueLegend ]; }
  }
}
