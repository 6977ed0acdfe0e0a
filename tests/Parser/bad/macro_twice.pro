Macro M Return
Macro M Return
