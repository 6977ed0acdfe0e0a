resona_module(results NUMERICAL USES resona_base)
target_compile_definitions(resona_results PRIVATE RESONA_VERSION="${PROJECT_VERSION}")
