Macro Twice
Return
Call Twise;
