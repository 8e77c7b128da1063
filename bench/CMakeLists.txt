find_package(benchmark REQUIRED)

add_executable(rklt_bench main.cpp kernels.cpp dense.cpp)
target_link_libraries(rklt_bench PRIVATE rklt_program benchmark::benchmark)

# Only the static libraries export the peers' kernels. A peer that is missing is left out.
include(CheckFunctionExists)
function(rklt_add_peer name library symbol)
  find_library(RKLT_${name}_LIBRARY ${library})
  if(RKLT_${name}_LIBRARY)
    set(CMAKE_REQUIRED_LIBRARIES ${RKLT_${name}_LIBRARY} m)
    check_function_exists(${symbol} RKLT_HAS_${name})
  endif()
  if(RKLT_HAS_${name})
    target_sources(rklt_bench PRIVATE peers/${name}.cpp)
    target_link_libraries(rklt_bench PRIVATE ${RKLT_${name}_LIBRARY})
  else()
    message(STATUS "rklt: no ${library} with ${symbol}, so the benchmarks run without that peer")
  endif()
endfunction()

enable_language(C)
rklt_add_peer(libjpeg libjpeg.a jsimd_fdct_islow_avx2)
rklt_add_peer(x264 libx264.a x264_8_sub16x16_dct8_avx2)
