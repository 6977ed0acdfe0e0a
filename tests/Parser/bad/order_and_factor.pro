Include "../parts/model.pro";
Formulation { { Append; Name F; Equation {
  Galerkin { Eig[ Dof{u}, {u} ]; Order 2; Factor $Omega; In Domain; Jacobian J; Integration I; }
} } }
