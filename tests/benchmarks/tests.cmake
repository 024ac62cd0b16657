# Programs that measure speed. None of them is a test, and `benchmarks` builds them all.
add_custom_target(benchmarks)

file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/simulation/*.cpp)
add_executable(simulate_cluster EXCLUDE_FROM_ALL ${sources})
target_include_directories(simulate_cluster PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(simulate_cluster PRIVATE qap_library qap_internals)
add_dependencies(benchmarks simulate_cluster)

# Each NAME_benchmark.cpp becomes the program NAME_benchmark.
find_package(benchmark QUIET)
file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*_benchmark.cpp)
if(benchmark_FOUND)
  foreach(source ${sources})
    cmake_path(GET source STEM name)
    add_executable(${name} EXCLUDE_FROM_ALL ${source})
    target_link_libraries(${name} PRIVATE qap_test_support benchmark::benchmark_main)
    add_dependencies(benchmarks ${name})
  endforeach()
endif()
