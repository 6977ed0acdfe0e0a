DefineConstant[ length = {1, Name "Input/Length", Min 0.5, Max 4, Step 0.5, Units "m", Help "Between the ends"} ];
