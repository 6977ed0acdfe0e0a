Printf("%g %g", LevelInclude, NumInclude);
Printf(CurrentFileName);
table() = ListFromFile["table.txt"];
