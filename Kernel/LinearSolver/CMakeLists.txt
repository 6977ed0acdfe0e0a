find_package(BLAS REQUIRED)
find_path(AMD_INCLUDE_DIR amd.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(AMD_LIBRARY amd REQUIRED)

resona_module(linear_solver NUMERICAL PACKS USES resona_algebra
              PRIVATE BLAS::BLAS SLEPc::SLEPc METIS::METIS ${AMD_LIBRARY})
target_include_directories(resona_linear_solver SYSTEM PRIVATE ${AMD_INCLUDE_DIR})
