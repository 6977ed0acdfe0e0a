# Defines SLEPc::SLEPc: SLEPc, PETSc and MPI, in complex double precision and with MUMPS.
#
# PETSC_DIR, PETSC_ARCH and SLEPC_DIR, as CMake or environment variables, name a build of your own. Without them,
# Debian's complex builds come first, since the plain names belong to the real ones where both are installed.
find_package(PkgConfig REQUIRED)
find_package(MPI REQUIRED COMPONENTS C)

function(_complex_slepc_search)
  foreach(name PETSC_DIR PETSC_ARCH SLEPC_DIR)
    if(NOT ${name})
      set(${name} "$ENV{${name}}")
    endif()
  endforeach()
  set(advice "On Debian, install libpetsc-complex-dev and libslepc-complex-dev. For a build of your own, configure "
             "PETSc with --with-scalar-type=complex --download-mumps --download-scalapack, build SLEPc against it, "
             "and set PETSC_DIR, SLEPC_DIR and, unless they are installed, PETSC_ARCH.")

  set(folders "")
  foreach(name PETSC_DIR SLEPC_DIR)
    if(${name})
      set(own ${${name}}/${PETSC_ARCH}/lib/pkgconfig ${${name}}/lib/pkgconfig)
      list(TRANSFORM own APPEND /*.pc OUTPUT_VARIABLE globs)
      file(GLOB descriptions ${globs})
      if(NOT descriptions)
        message(FATAL_ERROR "${name} is ${${name}}, but there is no lib/pkgconfig in it, nor under PETSC_ARCH "
                            "('${PETSC_ARCH}'). " ${advice})
      endif()
      list(APPEND folders ${own})
    endif()
  endforeach()
  list(APPEND folders $ENV{PKG_CONFIG_PATH})
  if(NOT PETSC_DIR)
    list(APPEND folders /usr/lib/petscdir/petsc-complex/lib/pkgconfig)
  endif()
  if(NOT SLEPC_DIR AND (NOT PETSC_DIR OR PETSC_DIR MATCHES "^/usr/lib/petscdir/"))
    list(APPEND folders /usr/lib/slepcdir/slepc-complex/lib/pkgconfig)
  endif()

  set(original_path "$ENV{PKG_CONFIG_PATH}")
  list(JOIN folders ":" path)
  set(ENV{PKG_CONFIG_PATH} "${path}")
  unset(SLEPC_FOUND CACHE)  # pkg-config's answer is cached, and the folders may have changed
  pkg_check_modules(SLEPC QUIET IMPORTED_TARGET SLEPc>=3.18 PETSc>=3.18)
  set(ENV{PKG_CONFIG_PATH} "${original_path}")
  if(NOT SLEPC_FOUND)
    message(FATAL_ERROR "PETSc and SLEPc 3.18 or later were not found. " ${advice})
  endif()

  find_file(PETSC_CONFIGURATION petscconf.h HINTS ${SLEPC_INCLUDE_DIRS} REQUIRED)
  set(configuration ${PETSC_CONFIGURATION})
  unset(PETSC_CONFIGURATION CACHE)
  file(STRINGS ${configuration} features REGEX "^#define PETSC_(USE_COMPLEX|USE_REAL_DOUBLE|HAVE_MUMPS) ")
  if(NOT features MATCHES "USE_COMPLEX")
    message(FATAL_ERROR "The PETSc of ${configuration} is built for real arithmetic, and the modes of open structures "
                        "are complex. " ${advice})
  elseif(NOT features MATCHES "USE_REAL_DOUBLE" OR NOT features MATCHES "HAVE_MUMPS")
    message(FATAL_ERROR "The PETSc of ${configuration} lacks double precision or MUMPS. " ${advice})
  endif()
  find_package_message(ComplexSLEPc "Found complex SLEPc ${SLEPC_SLEPc_VERSION}: ${SLEPC_LINK_LIBRARIES}"
                       "${SLEPC_LINK_LIBRARIES}")
endfunction()

if(NOT TARGET SLEPc::SLEPc)
  include(FindPackageMessage)
  _complex_slepc_search()
  add_library(SLEPc::SLEPc INTERFACE IMPORTED)
  target_link_libraries(SLEPc::SLEPc INTERFACE PkgConfig::SLEPC MPI::MPI_C)
  target_compile_definitions(SLEPc::SLEPc INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
endif()
set(ComplexSLEPc_FOUND TRUE)
