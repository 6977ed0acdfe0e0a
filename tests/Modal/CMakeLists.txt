resona_test(modal resona_modal GTest::gmock)
