For n In {0:2}
  If (n == 0)
    If (0) not code ) ] @ § EndIf
    Printf("first");
  ElseIf (n == 1)
    Printf("second at level %g", LevelTest);
  Else
    Printf("third");
  EndIf
EndFor
