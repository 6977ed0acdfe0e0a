t() = ListFromFile["../parts/minus.txt"];
