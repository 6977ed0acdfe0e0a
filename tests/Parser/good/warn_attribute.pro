DefineConstant[ a = {1, Name "a", Vissible 0} ];
