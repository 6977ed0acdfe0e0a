Include "../parts/model.pro";
Formulation { { Append; Name F; Equation {
  Galerkin { [ Dof{u}, {u} ]; In Domain; Jacobian J; }
} } }
