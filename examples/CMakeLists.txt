# One program for each C++ example, linked to the public library alone.
# This folder also builds by itself against an installed morphorod: cmake -S examples -B build-examples
cmake_minimum_required(VERSION 3.21)
project(morphorod_examples LANGUAGES CXX)

if(NOT TARGET morphorod::morphorod)
  find_package(morphorod REQUIRED)
endif()

file(GLOB example_sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS example_sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(example_${name} ${source})
  set_target_properties(example_${name} PROPERTIES OUTPUT_NAME ${name})
  target_link_libraries(example_${name} PRIVATE morphorod::morphorod)
endforeach()
