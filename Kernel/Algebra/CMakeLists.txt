resona_module(algebra NUMERICAL USES resona_base PRIVATE SLEPc::SLEPc METIS::METIS)
