resona_test(spectrum resona_spectrum SLEPc::SLEPc)
resona_test_on_ranks(spectrum)
