resona_test(resolution resona_resolution resona_parser SLEPc::SLEPc)
