Include "../parts/model.pro";
Formulation { { Name G; Quantity { { Name u; NameOfSpace H1; } } } }
