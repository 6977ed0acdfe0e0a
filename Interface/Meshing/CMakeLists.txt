resona_module(meshing USES resona_msh)

file(RELATIVE_PATH libexec_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/resona)
set_source_files_properties(MesherProcess.cpp PROPERTIES
  COMPILE_DEFINITIONS RESONA_LIBEXEC_FROM_BIN="${libexec_from_bin}")
add_dependencies(resona_meshing resona-mesher)
