resona_module(post USES resona_field)
