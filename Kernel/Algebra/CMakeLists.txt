resona_module(algebra NUMERICAL PACKS USES resona_runtime PRIVATE SLEPc::SLEPc)
