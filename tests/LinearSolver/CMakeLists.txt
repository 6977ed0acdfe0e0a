resona_test(linear_solver resona_linear_solver SLEPc::SLEPc GTest::gmock)
resona_test_on_ranks(linear_solver)
