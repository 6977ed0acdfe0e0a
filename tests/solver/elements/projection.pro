// Projects a smooth field, in the norm of the field and its derivative, and prints the squares of the two errors.
DefineConstant[ dim = 2, form = "Form0" ];
Include "space.pro";

Function {
  k[] = Vector[0.9, dim > 1 ? 0.7 : 0, dim > 2 ? -0.6 : 0];
  a[] = Vector[0.8, -0.3, dim > 2 ? 0.4 : 0];
  wave[] = Sin[0.6 + k[] * XYZ[]];
  slope[] = Cos[0.6 + k[] * XYZ[]] * k[];
  If (!StrCmp[form, "Form0"] || !StrCmp[form, "Form3"])
    f[] = wave[];  df[] = slope[];
  ElseIf (!StrCmp[form, "Form1"])
    f[] = wave[] * a[];  df[] = slope[] /\ a[];
  ElseIf (!StrCmp[form, "Form1P"])
    f[] = wave[] * Vector[0, 0, 1];  df[] = slope[] /\ Vector[0, 0, 1];
  Else
    f[] = wave[] * a[];  df[] = slope[] * a[];
  EndIf
}
derived = StrCmp[form, "Form3"] != 0;

Formulation {
  { Name F; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Integral { [ Dof{u}, {u} ]; In Inside; Jacobian J; Integration G; }
      Integral { [ -f[], {u} ];   In Inside; Jacobian J; Integration G; }
      If (derived)
        Integral { [ Dof{d u}, {d u} ]; In Inside; Jacobian J; Integration G; }
        Integral { [ -df[], {d u} ];    In Inside; Jacobian J; Integration G; }
      EndIf
    }
  }
}
Resolution { { Name R; System { { Name A; NameOfFormulation F; } } Operation { Generate[A]; Solve[A]; } } }
PostProcessing {
  { Name P; NameOfFormulation F;
    Quantity {
      { Name value; Value { Integral { [ SquNorm[{u} - f[]] ]; In Inside; Jacobian J; Integration G; } } }
      If (derived)
        { Name derivative; Value { Integral { [ SquNorm[{d u} - df[]] ]; In Inside; Jacobian J; Integration G; } } }
      EndIf
    }
  }
}
PostOperation {
  { Name P; NameOfPostProcessing P;
    Operation {
      Print[ value[Inside], OnGlobal, Format Table, File "errors.txt" ];
      If (derived)
        Print[ derivative[Inside], OnGlobal, Format Table, File > "errors.txt" ];
      EndIf
    }
  }
}
