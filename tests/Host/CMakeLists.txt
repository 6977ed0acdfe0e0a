resona_test(host resona_driver)
target_compile_definitions(test_host PRIVATE RESONA_MESHER="$<TARGET_FILE:resona-mesher>")
add_dependencies(test_host resona-mesher)
