resona_test(meshing resona_meshing GTest::gmock)
# Beside resona-mesher, as the solver is.
set_target_properties(test_meshing PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
