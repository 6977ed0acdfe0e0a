resona_module(field USES resona_space)
