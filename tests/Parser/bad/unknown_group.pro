Group { Air = Region[1]; All2 = Region[{Aire}]; }
