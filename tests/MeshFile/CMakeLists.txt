resona_test(meshfile resona_meshfile GTest::gmock)
# Beside resona-mesher, as the solver is.
set_target_properties(test_meshfile PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
