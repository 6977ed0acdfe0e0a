Include "../parts/model.pro";
Formulation { { Append; Name F; Equation {
  Galerkin { [ Dof{u} + Dof{d u}, {u} ]; In Domain; Jacobian J; Integration I; }
} } }
