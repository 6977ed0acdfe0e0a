n = 7;
Group {
  A = Region[{5, 1:3, n, (n + 1)}];
  B = Region[{A, -2, -n}];
  B += Region[20];  B -= #{1, 5};
  DefineGroup[ A, C{2} ];
  count = NbrRegions[A];
}
Printf("%g %g %g", GetRegions[B]);
Printf("%g %g %g %g", count, GetRegion[A, 1], GroupExists[C_2], GroupExists[C_3]);
