# The manual page and the completion are made from the solver's own table of options, so they cannot fall behind it.
add_executable(resona-manual Main.cpp)
target_link_libraries(resona-manual PRIVATE resona_command_line fmt::fmt)

configure_file(solver.1.in solver.1.in @ONLY)
set(pages ${CMAKE_CURRENT_BINARY_DIR}/solver.1.gz ${CMAKE_CURRENT_BINARY_DIR}/solver.bash)
add_custom_command(OUTPUT ${pages}
  COMMAND resona-manual solver.1.in solver.1
  COMMAND gzip -9nf solver.1
  COMMAND resona-manual ${CMAKE_CURRENT_SOURCE_DIR}/completion.bash solver.bash
  DEPENDS resona-manual ${CMAKE_CURRENT_BINARY_DIR}/solver.1.in ${CMAKE_CURRENT_SOURCE_DIR}/completion.bash
  COMMENT "Writing the manual page and the completion")
add_custom_target(manual DEPENDS ${pages})

install(FILES ${CMAKE_CURRENT_BINARY_DIR}/solver.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/solver.bash
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME solver)
