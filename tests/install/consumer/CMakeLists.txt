# A project that uses the library: the installed one, or with QAP_GIT_URL one built from source.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

if(QAP_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(qap GIT_REPOSITORY ${QAP_GIT_URL} GIT_TAG main ${QAP_FETCH_OPTIONS})
  FetchContent_MakeAvailable(qap)
else()
  find_package(qap 1.0 REQUIRED)
endif()

add_executable(on_threads on_threads.cpp)
target_link_libraries(on_threads PRIVATE qap::qap)

find_package(MPI REQUIRED COMPONENTS CXX)
add_executable(on_ranks on_ranks.cpp)
target_link_libraries(on_ranks PRIVATE qap::qap MPI::MPI_CXX)
