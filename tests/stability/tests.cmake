find_package(LAPACK REQUIRED)
add_library(dense_spectrum STATIC stability/dense_spectrum.cpp)
target_link_libraries(dense_spectrum PUBLIC test_support LAPACK::LAPACK)
target_link_libraries(stability_tests PRIVATE dense_spectrum)

# The paper's full planes; built on demand, as docs/linear-stability.md describes.
add_executable(stability_planes EXCLUDE_FROM_ALL validation/stability_planes.cpp)
target_link_libraries(stability_planes PRIVATE dense_spectrum)
