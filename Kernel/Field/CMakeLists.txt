resona_module(field USES resona_space)
# The interpolation of solutions and the sums over sources are in these files.
set_source_files_properties(Interpolant.cpp SourceIntegral.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
