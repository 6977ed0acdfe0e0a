resona_module(element NUMERICAL USES resona_base)
