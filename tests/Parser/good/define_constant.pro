n = 1;
DefineConstant[ n = 2  m = {n + 1, Min -1, Max (n + 1) / 2, Name "m"}, v~{m} = 7, w{2}, s = {"a", Choices {"a", "b"}},
                l() = {{1, 2}, Name "l"}, c = {0, Choices {0 = "off", n ? 1 = "on"}, Macro "GmshParseString"} ];
Printf("%g %g %g %g %g %g", n, m, v_2, w_2, #l(), DefineNumber[4, Name "four"]);
