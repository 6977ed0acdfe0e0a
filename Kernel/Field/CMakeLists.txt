resona_module(field USES resona_space)
# The interpolation of solutions is in this file.
set_source_files_properties(Interpolant.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
