Include "../parts/model.pro";
Formulation { { Append; Name F; Equation {
  Galerkin { [ Dof{u}, 1 ]; In Domain; Jacobian J; Integration I; }
} } }
