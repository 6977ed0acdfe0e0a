find_package(Threads REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(BISON 3.6 REQUIRED)
find_package(FLEX REQUIRED)
find_package(ComplexSLEPc REQUIRED)

find_path(METIS_INCLUDE_DIR metis.h REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)
add_library(METIS::METIS UNKNOWN IMPORTED)
set_target_properties(METIS::METIS PROPERTIES
  IMPORTED_LOCATION ${METIS_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${METIS_INCLUDE_DIR})

if(RESONA_PYTHON_MODULE)
  # Debian's NumPy and SciPy belong to Debian's Python. -DPython_EXECUTABLE names another.
  find_program(Python_EXECUTABLE python3 HINTS /usr/bin REQUIRED)
  find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
  find_path(PYBIND11_INCLUDE_DIR pybind11/pybind11.h REQUIRED)
endif()
