resona_module(spectrum USES resona_algebra PRIVATE SLEPc::SLEPc)
