resona_test(linear_solver resona_linear_solver SLEPc::SLEPc)
resona_test_on_ranks(linear_solver)
