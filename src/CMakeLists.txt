file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER library_sources EXCLUDE REGEX "/src/cli/[^/]*$")
add_library(morphorod SHARED ${library_sources})
add_library(morphorod::morphorod ALIAS morphorod)
target_include_directories(morphorod PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(morphorod PUBLIC cxx_std_20)
target_compile_options(morphorod PRIVATE -fno-semantic-interposition -fvisibility-inlines-hidden)
target_link_libraries(morphorod PRIVATE morphorod_dependencies)

file(GLOB program_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(morphorod_program ${program_sources})
set_target_properties(morphorod_program PROPERTIES
  OUTPUT_NAME morphorod RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(morphorod_program PRIVATE morphorod morphorod_dependencies CLI11::CLI11)
