If (1)
Printf("runs");
