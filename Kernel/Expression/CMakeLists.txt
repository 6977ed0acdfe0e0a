resona_module(expression USES resona_problem)
# The loops over points are all in this file.
set_source_files_properties(Program.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
