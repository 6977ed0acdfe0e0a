resona_module(modal NUMERICAL USES resona_field resona_spectrum)
