resona_test(expression resona_parser resona_viewfile resona_meshfile)
target_compile_definitions(test_expression PRIVATE FUNCTION_PAGE="${PROJECT_SOURCE_DIR}/doc/functions.md")
