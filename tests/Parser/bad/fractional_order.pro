Include "../parts/model.pro";
Formulation { { Append; Name F; Equation {
  Galerkin { Eig[ Dof{u}, {u} ]; Order 0.5; In Domain; Jacobian J; Integration I; }
} } }
