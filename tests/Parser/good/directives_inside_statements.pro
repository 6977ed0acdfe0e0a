squares() = { For i In {1:3} i^2, EndFor If (1) 100 Else 200 EndIf };
Printf("%g %g %g %g", squares());
Constraint { { Include "../parts/fields.pro" Case { { Region #1; If (1) Value 1; EndIf } } } }
