Include "../parts/model.pro";
Formulation { { Append; Name F; Equation {
  Galerkin { [ Dof{u}, {u} ]; Factor $Omega; In Domain; Jacobian J; Integration I; }
} } }
