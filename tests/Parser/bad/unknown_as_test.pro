Include "../parts/model.pro";
Formulation { { Append; Name F; Equation {
  Galerkin { [ {u}, Dof{u} ]; In Domain; Jacobian J; Integration I; }
} } }
