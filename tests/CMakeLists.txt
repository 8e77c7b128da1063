set(RKLT_TEST_IMAGES "" CACHE PATH "The folder of test pictures; the tests that need it skip without it")
set(RKLT_TEST_FILTER "" CACHE STRING "Which Catch2 tests to run, such as ~[slow]; all by default")
option(RKLT_SYSTEM_TESTS "Also test the program, other toolchains and the ways to install" OFF)

# Versions 2 and 3 have no request in common, so none is made.
find_package(Catch2 REQUIRED)
if(Catch2_VERSION VERSION_LESS 3)
  add_library(rklt_test_main STATIC support/main.cpp)
  target_link_libraries(rklt_test_main PUBLIC Catch2::Catch2)
  target_compile_options(rklt_test_main PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)
else()
  add_library(rklt_test_main INTERFACE)
  target_link_libraries(rklt_test_main INTERFACE Catch2::Catch2WithMain)
endif()

# Each group is compiled as one file, because most of the time goes into instantiating Eigen.
function(rklt_add_tests name)
  list(TRANSFORM ARGN APPEND /*_test.cpp)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  add_executable(${name}_tests ${sources})
  set_target_properties(${name}_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(${name}_tests PRIVATE rklt_program rklt_test_main)
  target_include_directories(${name}_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(${name}_tests PRIVATE
    RKLT_CATCH_VERSION=${Catch2_VERSION_MAJOR} RKLT_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
  add_test(NAME ${name} COMMAND ${name}_tests --warn NoAssertions ${RKLT_TEST_FILTER})
  set_tests_properties(${name} PROPERTIES LABELS library)
endfunction()

rklt_add_tests(kernel fast blocks)
rklt_add_tests(analysis exact networks codegen text design image)
# Its time goes into compiling, and the program's tests run the same code at -O2.
target_compile_options(analysis_tests PRIVATE $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang>>:-O1>)

if(RKLT_SYSTEM_TESTS)
  add_executable(kernel_digest system/programs/kernel_digest.cpp)
  target_link_libraries(kernel_digest PRIVATE rklt_program)
  find_package(JPEG REQUIRED)
  add_executable(write_jpeg system/programs/write_jpeg.cpp)
  target_link_libraries(write_jpeg PRIVATE rklt_program JPEG::JPEG)
  # The scripts build these in their own ways. They are listed so that clang-tidy finds them.
  add_library(system_programs OBJECT EXCLUDE_FROM_ALL
    system/consumer/core.cpp system/consumer/full.cpp system/programs/mixed_flags.cpp
    system/programs/odd_build.cpp system/programs/public_names.cpp)
  target_link_libraries(system_programs PRIVATE rklt_program)

  find_package(Python3 REQUIRED COMPONENTS Interpreter Development.Module)
  # So are these, which pip builds.
  execute_process(COMMAND ${Python3_EXECUTABLE} -m nanobind --include_dir
                  OUTPUT_VARIABLE nanobind_headers OUTPUT_STRIP_TRAILING_WHITESPACE)
  add_library(bindings OBJECT EXCLUDE_FROM_ALL ../python/kernels.cpp ../python/module.cpp)
  set_target_properties(bindings PROPERTIES UNITY_BUILD ON)
  target_include_directories(bindings SYSTEM PRIVATE ${nanobind_headers})
  target_link_libraries(bindings PRIVATE rklt_program Python3::Module)

  file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py python/test_*.py system/test_*.py)
  foreach(script IN LISTS scripts)
    cmake_path(GET script STEM name)
    string(REPLACE "test_" "" name ${name})
    add_test(NAME ${name} COMMAND Python3::Interpreter -B -m pytest ${script})
    set_tests_properties(${name} PROPERTIES
      ENVIRONMENT "RKLT_BUILD_DIR=${PROJECT_BINARY_DIR};RKLT_TEST_IMAGES=${RKLT_TEST_IMAGES}"
      SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in")
  endforeach()
  set_tests_properties(headers manual targets PROPERTIES COST 200)  # The longest start first.
  set_tests_properties(core firmware PROPERTIES COST 100)
endif()
