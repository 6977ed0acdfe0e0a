find_package(GTest REQUIRED)
resona_add_subfolders()

# Tests that run the executable as a user does. Debian's pytest belongs to Debian's Python.
find_program(RESONA_PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB scripts CONFIGURE_DEPENDS solver/test_*.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  string(REGEX REPLACE "^test_" "solver." name ${name})
  add_test(NAME ${name} COMMAND ${RESONA_PYTHON} -B -m pytest -q -p no:cacheprovider ${script})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT RESONA_SOLVER=${PROJECT_BINARY_DIR}/solver)
endforeach()

# Tests of the Python module, with the Python that it was built for.
if(RESONA_PYTHON_MODULE)
  file(GLOB scripts CONFIGURE_DEPENDS python/test_*.py)
  foreach(script IN LISTS scripts)
    cmake_path(GET script STEM name)
    string(REGEX REPLACE "^test_" "python." name ${name})
    add_test(NAME ${name} COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider ${script})
    set_tests_properties(${name} PROPERTIES
      ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;RESONA_SOLVER=${PROJECT_BINARY_DIR}/solver")
  endforeach()
endif()
