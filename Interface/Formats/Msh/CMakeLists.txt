resona_module(msh NUMERICAL USES resona_mesh)
