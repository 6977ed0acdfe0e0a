resona_test(meshing resona_meshing GTest::gmock)
target_compile_definitions(test_meshing PRIVATE RESONA_MESHER="$<TARGET_FILE:resona-mesher>")
