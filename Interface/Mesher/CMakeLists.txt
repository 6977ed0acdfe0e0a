# The only program that links Gmsh. Interface/Meshing starts it.
find_path(GMSH_INCLUDE_DIR gmsh.h REQUIRED)
find_library(GMSH_LIBRARY gmsh REQUIRED)

add_executable(resona-mesher Main.cpp Anchors.cpp CadEntity.cpp CellParts.cpp Curving.cpp Fitting.cpp GmshModel.cpp
  InnerEdges.cpp LibraryHooks.cpp MeshOutput.cpp Motion.cpp RaisedOrder.cpp SideCells.cpp SmallDrawing.cpp Spreading.cpp
  Untangling.cpp)
target_include_directories(resona-mesher SYSTEM PRIVATE ${GMSH_INCLUDE_DIR})
target_link_libraries(resona-mesher PRIVATE resona_geometry resona_msh resona_refinement ${GMSH_LIBRARY} ${CMAKE_DL_LIBS})
set_target_properties(resona-mesher PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS resona-mesher RUNTIME DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/resona)

# Goes into a Gmsh that is not ours, so it brings neither a sanitizer nor a C++ library.
add_library(resona-includes MODULE Preload.cpp)
target_compile_options(resona-includes PRIVATE -fno-sanitize=all -fno-exceptions)
target_link_options(resona-includes PRIVATE -fno-sanitize=all LINKER:--as-needed)
target_link_libraries(resona-includes PRIVATE resona_options ${CMAKE_DL_LIBS})
set_target_properties(resona-includes PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(resona-mesher resona-includes)
install(TARGETS resona-includes LIBRARY DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/resona)
