If a == 1
EndIf
