find_package(LAPACK REQUIRED)
resona_module(spectrum USES resona_linear_solver PRIVATE SLEPc::SLEPc LAPACK::LAPACK)
# The loops over long vectors are in these files.
set_source_files_properties(Operator/Dense.cpp Operator/ShiftInvert.cpp Operator/SplitForm.cpp Pairs/ModeHistory.cpp
                            Search/Certificate.cpp
                            PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
