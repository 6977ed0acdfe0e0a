Struct metal::gold [ wp 13.7, gamma -0.1, label "Au", poles {1, 2} ];
tag = Struct metal::silver [ Tag 7 ];
Struct metal::silver (Append) [ wp 9 ];
Printf("%g %g %g %g", metal::gold.wp, metal::gold.gamma, metal::gold.poles(1), #metal::gold.poles());
Printf("%g %g %g %g", tag, metal::gold, metal::silver.wp, DimNameSpace(metal));
Printf(StrCat[NameStruct(metal::#7), metal::gold.label]);
Delete Struct;
Printf("%g", Exists(metal::gold.wp));
