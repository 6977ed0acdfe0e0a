n = 1;
s = StrCat["a", n];
