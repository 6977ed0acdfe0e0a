DefineConstants[ a = 1 ];
