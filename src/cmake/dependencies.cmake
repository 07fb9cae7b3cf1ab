# Everything the library's sources compile against, as the target morphorod_dependencies.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(PkgConfig REQUIRED)
pkg_check_modules(SLEPC REQUIRED IMPORTED_TARGET slepc petsc)
set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(CLI11 REQUIRED)

add_library(morphorod_dependencies INTERFACE)
target_include_directories(morphorod_dependencies INTERFACE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(morphorod_dependencies INTERFACE
  PkgConfig::SLEPC MPI::MPI_CXX HDF5::HDF5 Eigen3::Eigen fmt::fmt tomlplusplus::tomlplusplus)
