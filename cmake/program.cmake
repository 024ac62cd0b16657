# The qap program.
file(GLOB qap_cli_sources CONFIGURE_DEPENDS src/cli/*.cpp)
add_executable(qap ${qap_cli_sources})
target_link_libraries(qap PRIVATE qap_library)
# Nothing here is hot, and this shortens the build.
target_compile_options(qap PRIVATE $<$<CONFIG:Release>:-O1>)

# Debian's shared HDF5 loads libcurl and thirty more libraries, which takes longer than a small
# proof. Its archive brings in only what is called.
option(QAP_STATIC_HDF5 "Link HDF5 into the program where that works, for a quick start" ON)
string(REGEX REPLACE "\\.so$" ".a" hdf5_archive "${HDF5_C_LIBRARY_hdf5}")
if(QAP_STATIC_HDF5 AND EXISTS "${hdf5_archive}")
  include(CheckSymbolExists)
  include(CMakePushCheckState)
  cmake_push_check_state(RESET)
  set(CMAKE_REQUIRED_LIBRARIES ${hdf5_archive} HDF5::HDF5)
  check_symbol_exists(H5Fopen hdf5.h QAP_HDF5_ARCHIVE_LINKS)
  cmake_pop_check_state()
  if(QAP_HDF5_ARCHIVE_LINKS)
    target_link_libraries(qap PRIVATE ${hdf5_archive})
  endif()
endif()

target_link_options(qap PRIVATE LINKER:--as-needed)
target_link_libraries(qap PRIVATE qap_internals CLI11::CLI11 tomlplusplus::tomlplusplus)
