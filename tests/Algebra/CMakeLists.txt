resona_test(algebra resona_algebra SLEPc::SLEPc)
resona_test_on_ranks(algebra)
