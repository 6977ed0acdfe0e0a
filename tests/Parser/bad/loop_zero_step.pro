For i In {0:1:0} EndFor
