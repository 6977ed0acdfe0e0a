resona_module(meshfile NUMERICAL USES resona_mesh PRIVATE fmt::fmt)
