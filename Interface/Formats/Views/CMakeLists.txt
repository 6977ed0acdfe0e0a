resona_module(views USES resona_field PRIVATE resona_msh)
