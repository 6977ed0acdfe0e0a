find_package(LAPACK REQUIRED)
resona_module(spectrum USES resona_algebra PRIVATE SLEPc::SLEPc LAPACK::LAPACK)
# The loops over long vectors are in these files.
set_source_files_properties(Dense.cpp ModeHistory.cpp ShiftInvert.cpp SplitForm.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
