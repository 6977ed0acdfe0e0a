Include "../parts/model.pro";
Formulation { { Append; Name F; Equation {
  Galerkin { Eig[ Dof{u}, {u} ]; In Domain; Jacobian J; Integration I; }
} } }
