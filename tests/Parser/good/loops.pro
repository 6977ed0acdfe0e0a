For i In {3:1}  Printf("never");  EndFor
For i In {3:1:-2}  For (1:2)  Printf("%g", i);  EndFor  EndFor
