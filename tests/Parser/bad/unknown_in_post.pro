Include "../parts/model.pro";
PostProcessing { { Name P; NameOfFormulation F;
  Quantity { { Name u; Value { Local { [ Dof{u} ]; In Domain; Jacobian J; } } } } } }
