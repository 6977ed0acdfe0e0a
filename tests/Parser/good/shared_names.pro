d = 2;  Factor = 3;  Line = 5;
Group { d = Region[d];  Name = Region[{d, Line}]; }
Function { d[] = d * Factor;  Order[] = d[]; }
Printf("%g %g %g %g", GetRegions[Name], Exists(d[]), Exists(Line[]));
