# Finds the libraries, and gathers them in qap_internals: all that code under src/ needs.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(Threads REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(OpenBLAS REQUIRED IMPORTED_TARGET openblas)
pkg_check_modules(GMP REQUIRED IMPORTED_TARGET gmpxx)
pkg_check_modules(Nauty REQUIRED IMPORTED_TARGET nauty)
pkg_check_modules(Highway REQUIRED IMPORTED_TARGET libhwy)

add_library(qap_internals INTERFACE)
target_include_directories(qap_internals INTERFACE ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(qap_internals INTERFACE QAP_VERSION="${PROJECT_VERSION}")
target_link_libraries(qap_internals INTERFACE
  MPI::MPI_CXX Threads::Threads Eigen3::Eigen HDF5::HDF5 fmt::fmt nlohmann_json::nlohmann_json
  PkgConfig::OpenBLAS PkgConfig::GMP PkgConfig::Nauty PkgConfig::Highway)
