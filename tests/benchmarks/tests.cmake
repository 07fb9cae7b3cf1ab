# Built on demand by tests/benchmarks/run.
pkg_check_modules(OPENBLAS QUIET IMPORTED_TARGET openblas)
if(OPENBLAS_FOUND)
  add_executable(dense_eigenvalues EXCLUDE_FROM_ALL ${CMAKE_CURRENT_LIST_DIR}/dense_eigenvalues.cpp)
  target_link_libraries(dense_eigenvalues PRIVATE PkgConfig::OPENBLAS morphorod morphorod_dependencies)
endif()

add_executable(grid_scaling EXCLUDE_FROM_ALL ${CMAKE_CURRENT_LIST_DIR}/grid_scaling.cpp)
target_link_libraries(grid_scaling PRIVATE morphorod morphorod_dependencies)
