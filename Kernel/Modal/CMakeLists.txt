resona_module(modal NUMERICAL USES resona_post resona_spectrum)
