resona_module(output USES resona_post PRIVATE resona_meshfile)
