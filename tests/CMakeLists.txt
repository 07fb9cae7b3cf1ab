require_package(GTest libgmock-dev)

# Without an interpreter the Python tests stay, and fail.
find_package(Python3 3.10 COMPONENTS Interpreter)
if(NOT TARGET Python3::Interpreter)
  add_executable(Python3::Interpreter IMPORTED)
  set_target_properties(Python3::Interpreter PROPERTIES IMPORTED_LOCATION python3)
endif()

add_library(test_support STATIC support/main.cpp support/reference.cpp)
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test_support PUBLIC MORPHOROD_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
target_compile_options(test_support PUBLIC -O1)
target_link_libraries(test_support PUBLIC morphorod morphorod_dependencies GTest::gtest GTest::gmock)
target_precompile_headers(test_support PRIVATE ${PROJECT_SOURCE_DIR}/src/cmake/precompiled.hpp <gmock/gmock.h>)

# One GoogleTest program for each folder that holds *_test.cpp files.
file(GLOB test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.cpp)
foreach(source IN LISTS test_sources)
  get_filename_component(folder ${source} DIRECTORY)
  if(NOT TARGET ${folder}_tests)
    add_executable(${folder}_tests)
    target_link_libraries(${folder}_tests PRIVATE test_support)
    target_precompile_headers(${folder}_tests REUSE_FROM test_support)
    add_test(NAME ${folder} COMMAND ${folder}_tests)
  endif()
  target_sources(${folder}_tests PRIVATE ${source})
endforeach()

# A folder that needs more than that says so in its own tests.cmake.
file(GLOB folder_rules CONFIGURE_DEPENDS */tests.cmake)
foreach(rules IN LISTS folder_rules)
  include(${rules})
endforeach()

if(CMAKE_BUILD_TYPE STREQUAL "Checked")
  get_directory_property(all_tests TESTS)
  set_property(TEST ${all_tests} APPEND PROPERTY ENVIRONMENT ${checked_test_environment})
endif()
