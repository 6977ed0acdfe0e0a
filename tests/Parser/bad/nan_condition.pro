If (Sqrt[-1]) EndIf
