set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
BISON_TARGET(grammar Syntax/Grammar.y ${generated}/Grammar.cpp DEFINES_FILE ${generated}/Grammar.hpp
             COMPILE_FLAGS "-Werror=conflicts-sr -Werror=conflicts-rr")
FLEX_TARGET(scanner Syntax/Scanner.l ${generated}/Scanner.cpp)
set_source_files_properties(${FLEX_scanner_OUTPUTS} PROPERTIES COMPILE_OPTIONS -Wno-unused-parameter)
set_source_files_properties(${BISON_grammar_OUTPUTS} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Half of the time of a long script is spent in the grammar's small functions, which gain from being inlined.
set_source_files_properties(${generated}/Grammar.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)

resona_module(parser USES resona_expression SOURCES ${BISON_grammar_OUTPUTS} ${FLEX_scanner_OUTPUTS})
target_include_directories(resona_parser PRIVATE ${generated})
