resona_module(mesh NUMERICAL USES resona_base resona_element PRIVATE METIS::METIS)
