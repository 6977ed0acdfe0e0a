# Defines SLEPc::SLEPc: SLEPc, PETSc and MPI, in complex arithmetic.
find_package(PkgConfig REQUIRED)
find_package(MPI REQUIRED COMPONENTS C)
list(PREPEND CMAKE_PREFIX_PATH /usr/lib/petscdir/petsc-complex /usr/lib/slepcdir/slepc-complex)
pkg_check_modules(SLEPC REQUIRED IMPORTED_TARGET SLEPc PETSc)
add_library(SLEPc::SLEPc INTERFACE IMPORTED)
target_link_libraries(SLEPc::SLEPc INTERFACE PkgConfig::SLEPC MPI::MPI_C)
target_compile_definitions(SLEPc::SLEPc INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
set(ComplexSLEPc_FOUND TRUE)
