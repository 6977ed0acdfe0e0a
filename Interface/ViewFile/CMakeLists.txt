resona_module(viewfile USES resona_field)
