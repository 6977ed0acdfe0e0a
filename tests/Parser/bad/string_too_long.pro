s = "ab";
For (1:40) s = StrCat[s, s]; EndFor
