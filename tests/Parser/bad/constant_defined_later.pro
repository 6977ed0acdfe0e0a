Include "../parts/model.pro";
Formulation { { Append; Name F; Equation {
  Galerkin { [ k * Dof{u}, {u} ]; In Domain; Jacobian J; Integration I; }
} } }
k = 1;
