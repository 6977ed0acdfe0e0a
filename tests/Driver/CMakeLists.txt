resona_test(driver resona_driver GTest::gmock)
target_compile_definitions(test_driver PRIVATE RESONA_MESHER="$<TARGET_FILE:resona-mesher>")
add_dependencies(test_driver resona-mesher)
