cmake_minimum_required(VERSION 3.20)
project(Resona VERSION 0.1.0 DESCRIPTION "Finite element solver for the modes of dispersive open structures"
        LANGUAGES C CXX)

option(RESONA_TESTS "Build the tests" ON)
option(RESONA_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GNUInstallDirs)
include(Modules)
include(Dependencies)

add_subdirectory(Kernel)
add_subdirectory(Parser)
add_subdirectory(Interface)
if(RESONA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
include(Packaging OPTIONAL)
