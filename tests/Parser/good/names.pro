For i In {1:2}  x~{i}~{i + 1} = i;  EndFor
S2N[StrCat["y", "z"]] = x_2_3;
Printf(N2S[x~{1}]);
Printf("%g %g %g", yz, GetForced(absent, 5), GetForced(yz));
Delete yz;
Printf("%g", Exists[yz]);
