file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER library_sources EXCLUDE REGEX "/src/program/[^/]*$")
add_library(morphorod SHARED ${library_sources})
add_library(morphorod::morphorod ALIAS morphorod)
set_target_properties(morphorod PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_include_directories(morphorod PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(morphorod PUBLIC cxx_std_20)
target_compile_options(morphorod PRIVATE -fno-semantic-interposition -fvisibility-inlines-hidden)
target_link_libraries(morphorod PRIVATE $<BUILD_INTERFACE:morphorod_dependencies> $<BUILD_INTERFACE:CLI11::CLI11>
  ${CMAKE_DL_LIBS})
target_precompile_headers(morphorod PRIVATE cmake/precompiled.hpp)
include(io/code_version.cmake)

file(GLOB program_sources CONFIGURE_DEPENDS program/*.cpp)
add_executable(morphorod_program ${program_sources})
set_target_properties(morphorod_program PROPERTIES
  OUTPUT_NAME morphorod RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(morphorod_program PRIVATE morphorod morphorod_dependencies)

# `plot` looks for the Python package in the build folder, and then where it is installed.
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/python ${PROJECT_BINARY_DIR}/python SYMBOLIC)
file(RELATIVE_PATH python_from_library
  ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_PREFIX}/${MORPHOROD_INSTALL_PYTHONDIR})
set_source_files_properties(cli/plot.cpp PROPERTIES
  COMPILE_DEFINITIONS MORPHOROD_PYTHON_FROM_LIBRARY="${python_from_library}" SKIP_PRECOMPILE_HEADERS ON)
# Parsing is quick however it is compiled, and these files are slow to optimise.
file(GLOB parsing_sources cli/*.cpp input/*.cpp rod_program/application.cpp)
set_source_files_properties(${parsing_sources} PROPERTIES COMPILE_OPTIONS -O1)

# These let the compiler drop the arithmetic on components that are known to be zero.
set(kernel_options $<$<CONFIG:Release,RelWithDebInfo>:-O3> -fno-signed-zeros -ffinite-math-only -fno-trapping-math)
# Copied in halves, as GCC 12 prefers, a vector would stall its next read.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-mmove-max=256 MORPHOROD_HAS_MOVE_MAX)
if(MORPHOROD_HAS_MOVE_MAX AND MORPHOROD_NATIVE)
  list(APPEND kernel_options -mmove-max=256 -mstore-max=256)
endif()
if(CMAKE_BUILD_TYPE STREQUAL "Checked")
  list(APPEND kernel_options ${checked_kernel_options})
endif()
set_source_files_properties(rod/clamped_kernels.cpp rod/jointed_kernels.cpp rod/shape.cpp PROPERTIES
  COMPILE_OPTIONS "${kernel_options}" SKIP_PRECOMPILE_HEADERS ON)
