file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(solver ${sources})
target_link_libraries(solver PRIVATE resona_onelab resona_requests resona_materials)
file(RELATIVE_PATH libexec_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/resona)
target_compile_definitions(solver PRIVATE RESONA_VERSION="${PROJECT_VERSION}"
                           RESONA_LIBEXEC_FROM_BIN="${libexec_from_bin}")
set_target_properties(solver PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
