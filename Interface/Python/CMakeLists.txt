if(NOT RESONA_PYTHON_MODULE)
  return()
endif()

# The package is put together in python/resona of the build tree: the extension, and links to the files of resona/.
set(package ${PROJECT_BINARY_DIR}/python/resona)
file(MAKE_DIRECTORY ${package})
file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/resona resona/*.py resona/*.pyi resona/py.typed)
foreach(file IN LISTS files)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/resona/${file} ${package}/${file} SYMBOLIC)
endforeach()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
Python_add_library(python_module MODULE WITH_SOABI ${sources})
target_include_directories(python_module SYSTEM PRIVATE ${PYBIND11_INCLUDE_DIR})
target_link_libraries(python_module PRIVATE resona_requests resona_materials)
target_compile_definitions(python_module PRIVATE RESONA_VERSION="${PROJECT_VERSION}")
target_link_options(python_module PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(python_module PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
                      CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON INSTALL_RPATH_USE_LINK_PATH ON)
add_dependencies(python_module resona-mesher)
