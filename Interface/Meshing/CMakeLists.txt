resona_module(meshing USES resona_msh)
add_dependencies(resona_meshing resona-mesher)
