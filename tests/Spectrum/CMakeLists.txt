resona_test(spectrum resona_spectrum SLEPc::SLEPc)

# The same program tests the distributed solver: each rank keeps its share of every matrix.
foreach(ranks 2 3)
  add_test(NAME spectrum.ranks${ranks} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
           $<TARGET_FILE:test_spectrum> --gtest_brief=1 --gtest_filter=Ranks.*)
  set_tests_properties(spectrum.ranks${ranks} PROPERTIES TIMEOUT 600 ENVIRONMENT
    "OMPI_ALLOW_RUN_AS_ROOT=1;OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1;OMPI_MCA_rmaps_base_oversubscribe=1")
endforeach()
