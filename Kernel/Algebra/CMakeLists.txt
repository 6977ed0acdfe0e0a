find_package(BLAS REQUIRED)
find_path(AMD_INCLUDE_DIR amd.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(AMD_LIBRARY amd REQUIRED)

resona_module(algebra NUMERICAL USES resona_base PRIVATE BLAS::BLAS SLEPc::SLEPc METIS::METIS ${AMD_LIBRARY} ${CMAKE_DL_LIBS})
target_include_directories(resona_algebra SYSTEM PRIVATE ${AMD_INCLUDE_DIR})
# Packs are passed only between inlined functions, so the warning about their calling convention does not apply.
target_compile_options(resona_algebra PRIVATE -Wno-psabi -ffp-contract=fast)
