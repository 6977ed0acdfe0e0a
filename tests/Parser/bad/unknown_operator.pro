Include "../parts/model.pro";
Formulation { { Append; Name F; Equation {
  Galerkin { [ Dof{grad u}, {d u} ]; In Domain; Jacobian J; Integration I; }
} } }
