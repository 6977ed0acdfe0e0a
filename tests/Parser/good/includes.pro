#include "../parts/inner.pro"
Include StrCat["..\parts", "\inner.pro"];
Printf("%g %g %g %g", table());
