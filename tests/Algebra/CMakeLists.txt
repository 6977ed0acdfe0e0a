resona_test(algebra resona_algebra SLEPc::SLEPc)

# The same program tests the distributed code: each rank keeps its share of every matrix.
foreach(ranks 2 3)
  add_test(NAME algebra.ranks${ranks} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
           $<TARGET_FILE:test_algebra> --gtest_brief=1 --gtest_filter=Ranks*)
  set_tests_properties(algebra.ranks${ranks} PROPERTIES TIMEOUT 300 ENVIRONMENT
    "OMPI_ALLOW_RUN_AS_ROOT=1;OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1;OMPI_MCA_rmaps_base_oversubscribe=1")
endforeach()
