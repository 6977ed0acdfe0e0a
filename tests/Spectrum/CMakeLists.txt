resona_test(spectrum resona_spectrum SLEPc::SLEPc)
resona_test_on_ranks(spectrum)

# The path that a version of SLEPc takes if Kernel/Runtime/PrivateInterfaces.h does not know it.
add_test(NAME spectrum.public COMMAND test_spectrum --gtest_brief=1
         --gtest_filter=Property.*:Copies.*:Regions.*:RanksStateSpace.*)
set_tests_properties(spectrum.public PROPERTIES ENVIRONMENT "${RESONA_LONE_ENVIRONMENT};PETSC_OPTIONS=-public_interfaces")
add_test(NAME spectrum.public.ranks2 COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2 $<TARGET_FILE:test_spectrum>
         --gtest_brief=1 --gtest_filter=Ranks.RandomProblems*)
set_tests_properties(spectrum.public.ranks2 PROPERTIES RUN_SERIAL ON TIMEOUT 600
                     ENVIRONMENT "${RESONA_RANKS_ENVIRONMENT};PETSC_OPTIONS=-public_interfaces")
