resona_module(viewfile USES resona_field PRIVATE resona_meshfile)
