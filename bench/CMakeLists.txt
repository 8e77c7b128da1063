find_package(benchmark REQUIRED)

add_executable(rklt_bench main.cpp workload.cpp kernels.cpp one_block.cpp separable.cpp integer.cpp
                          dense.cpp signals.cpp)
target_link_libraries(rklt_bench PRIVATE rklt_program benchmark::benchmark)
target_compile_definitions(rklt_bench PRIVATE RKLT_KEEP_PORTABLE)
set_target_properties(rklt_bench PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

add_executable(rklt_control EXCLUDE_FROM_ALL control.cpp)
target_link_libraries(rklt_control PRIVATE rklt_program)

# The scripts build these for other processors or revisions. They are listed so that clang-tidy
# finds them.
add_library(rklt_counted OBJECT EXCLUDE_FROM_ALL counted.cpp firmware/compact.cpp fixed_point.cpp
                                                 traced.cpp)
target_compile_definitions(rklt_counted PRIVATE RKLT_TRANSFORM=rklt::L30)
target_link_libraries(rklt_counted PRIVATE rklt_program)

# Only the static libraries export the codecs' kernels. A peer that is missing is left out. Further
# arguments are the libraries that it needs.
include(CheckFunctionExists)
function(rklt_add_peer name library symbol)
  find_library(RKLT_${name}_LIBRARY ${library})
  if(RKLT_${name}_LIBRARY)
    set(CMAKE_REQUIRED_LIBRARIES ${RKLT_${name}_LIBRARY} ${ARGN} m)
    check_function_exists(${symbol} RKLT_HAS_${name})
  endif()
  if(RKLT_HAS_${name})
    target_sources(rklt_bench PRIVATE peers/${name}.cpp)
    target_link_libraries(rklt_bench PRIVATE ${RKLT_${name}_LIBRARY} ${ARGN})
  else()
    message(STATUS "rklt: no ${library} with ${symbol}, so the benchmarks run without that peer")
  endif()
endfunction()

enable_language(C)
rklt_add_peer(libjpeg libjpeg.a jsimd_fdct_islow_avx2)
rklt_add_peer(x264 libx264.a x264_8_sub16x16_dct8_avx2)
rklt_add_peer(x265 libx265.a x265_dct32_avx512 numa stdc++)
rklt_add_peer(libaom libaom.a av1_rtcd)
rklt_add_peer(libxsmm libxsmm.a libxsmm_wimmdispatch xsmmnoblas pthread ${CMAKE_DL_LIBS})
rklt_add_peer(fftw fftw3 fftw_plan_r2r_1d)
