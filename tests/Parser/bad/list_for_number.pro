a() = {1, 2};
If (a()) EndIf
