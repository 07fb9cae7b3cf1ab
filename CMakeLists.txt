cmake_minimum_required(VERSION 3.21)
project(morphorod VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Bifurcations of active filaments")

option(MORPHOROD_NATIVE "Use this machine's vector instructions" ON)
option(MORPHOROD_WERROR "Treat compiler warnings as errors" OFF)

include(GNUInstallDirs)
set(MORPHOROD_INSTALL_PYTHONDIR lib/python3/dist-packages CACHE STRING
  "Where the Python package goes, below the install prefix")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
include(src/cmake/checked.cmake)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers -Wno-psabi -fno-math-errno)
if(MORPHOROD_WERROR)
  add_compile_options(-Werror)
endif()
if(MORPHOROD_NATIVE)
  add_compile_options(-march=native)
endif()

include(src/cmake/dependencies.cmake)
add_subdirectory(src)
add_subdirectory(examples)
include(src/cmake/install.cmake)

find_package(GTest QUIET)
option(MORPHOROD_TESTS "Build the tests" ${GTest_FOUND})
if(MORPHOROD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
