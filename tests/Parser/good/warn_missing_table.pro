t() = ListFromFile["absent.txt"];
Printf("%g", #t());
