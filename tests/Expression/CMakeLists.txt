resona_test(expression resona_parser resona_views resona_msh)
target_compile_definitions(test_expression PRIVATE FUNCTION_PAGE="${PROJECT_SOURCE_DIR}/doc/functions.md")
