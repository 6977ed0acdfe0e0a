Function { epsr[] = 1; mu[] = epsrr[]; }
