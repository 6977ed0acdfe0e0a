# Only the numerical modules gain from -O3; the others build in half the time at -O1.
string(REPLACE "-O3" "-O1" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

add_library(resona_options INTERFACE)
target_compile_options(resona_options INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -Wnon-virtual-dtor -Wno-sign-compare -Wno-missing-field-initializers
  $<$<BOOL:${RESONA_WERROR}>:-Werror>
  # Inline complex products, and keep a division that does not overflow on SI magnitudes.
  $<$<CXX_COMPILER_ID:GNU>:-fcx-fortran-rules>
  -fno-math-errno)
if(CMAKE_UNITY_BUILD)
  # GCC takes the sources that a batch includes for headers.
  target_compile_options(resona_options INTERFACE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endif()

# resona_module(<name> [NUMERICAL] [PACKS] [USES <target>...] [PRIVATE <target>...] [SOURCES <file>...])
#
# Makes the library resona_<name> of the .cpp files in and under the current folder. Its include path holds that
# folder alone, under its name in the tree, so a file that includes a module which is not in USES fails to compile.
# A NUMERICAL module is optimised fully, and one with PACKS has loops written with Kernel/Algebra/Pack.h.
function(resona_module name)
  cmake_parse_arguments(module "NUMERICAL;PACKS" "" "USES;PRIVATE;SOURCES" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  if(NOT sources)
    set(sources ${PROJECT_BINARY_DIR}/empty.cpp)
    file(CONFIGURE OUTPUT ${sources} CONTENT "")
  endif()
  add_library(resona_${name} STATIC ${sources} ${module_SOURCES})
  # The Python module is a shared library. Hidden symbols are reached as directly there as in a program.
  set_target_properties(resona_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden
                        VISIBILITY_INLINES_HIDDEN ON)

  set(view ${PROJECT_BINARY_DIR}/include/${name})
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
  cmake_path(GET folder PARENT_PATH parent)
  file(MAKE_DIRECTORY ${view}/${parent})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${view}/${folder} SYMBOLIC)
  target_include_directories(resona_${name} PUBLIC ${view})
  target_compile_options(resona_${name} PUBLIC $<$<CONFIG:Coverage>:-fprofile-prefix-map=${view}=${PROJECT_SOURCE_DIR}>)

  target_link_libraries(resona_${name} PUBLIC resona_options ${module_USES} PRIVATE ${module_PRIVATE})
  if(module_NUMERICAL)
    target_compile_options(resona_${name} PRIVATE $<$<CONFIG:Release>:-O3> $<$<CONFIG:Sanitize,Coverage>:-O1>)
  endif()
  if(module_PACKS)
    # Packs are passed only between inlined functions, so the warning about their calling convention does not apply.
    target_compile_options(resona_${name} PRIVATE -Wno-psabi -ffp-contract=fast)
  endif()
endfunction()

# Adds every subfolder that has a CMakeLists.txt.
function(resona_add_subfolders)
  file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory(${folder})
  endforeach()
endfunction()

# The libraries leave the process as they find it. So the tests get from their environment what `solver` sets for
# itself: a BLAS that does not compete for the cores, and an MPI that starts quickly and shares no folder.
set(RESONA_LONE_ENVIRONMENT OPENBLAS_NUM_THREADS=1 OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_orte_create_session_dirs=0
                            OMPI_MCA_pml=ob1 OMPI_MCA_btl=self)
set(RESONA_RANKS_ENVIRONMENT OPENBLAS_NUM_THREADS=1 OMPI_MCA_mpi_yield_when_idle=1
                             OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
                             OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe)

# resona_test(<name> <library>...): the GoogleTest program test_<name>, of the .cpp files in the current folder.
function(resona_test name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(test_${name} ${sources})
  target_link_libraries(test_${name} PRIVATE ${ARGN} GTest::gtest_main)
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_compile_options(test_${name} PRIVATE -O0)
  add_test(NAME ${name} COMMAND test_${name} --gtest_brief=1 WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${RESONA_LONE_ENVIRONMENT}")
endfunction()

# resona_test_on_ranks(<name>): runs the Ranks* tests of test_<name> under MPI too, where each rank keeps its share of
# every matrix. They run alone: ranks that wait for one another beside a busy process take many times as long.
function(resona_test_on_ranks name)
  foreach(ranks 2 3)
    add_test(NAME ${name}.ranks${ranks} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
             $<TARGET_FILE:test_${name}> --gtest_brief=1 --gtest_filter=Ranks*)
    set_tests_properties(${name}.ranks${ranks} PROPERTIES RUN_SERIAL ON TIMEOUT 600
                         ENVIRONMENT "${RESONA_RANKS_ENVIRONMENT}")
  endforeach()
endfunction()
