t() = ListFromFile["../parts/commas.txt"];
