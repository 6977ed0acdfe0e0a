Include "../parts/model.pro";
Formulation { { Append; Name F; Equation {
  Galerkin { [ Dof{uu}, {u} ]; In Domain; Jacobian J; Integration I; }
} } }
