cmake_minimum_required(VERSION 3.21...3.31)

file(STRINGS include/rklt/support/version.hpp rklt_version REGEX "^#define RKLT_VERSION_")
list(TRANSFORM rklt_version REPLACE "^#define [A-Z_]+ +([0-9]+).*" "\\1")
list(JOIN rklt_version "." rklt_version)
project(rklt VERSION ${rklt_version} LANGUAGES CXX
        DESCRIPTION "Exact and multiplierless Karhunen-Loeve transforms")

if(PROJECT_IS_TOP_LEVEL)
  find_package(Catch2 QUIET)
endif()
if(PROJECT_IS_TOP_LEVEL AND Catch2_FOUND)
  set(rklt_can_test ON)
endif()
option(RKLT_BUILD_TESTS "Build the tests, most of which need Catch2" ${rklt_can_test})
option(RKLT_BUILD_EXAMPLES "Build the examples and the rklt program" ${PROJECT_IS_TOP_LEVEL})
option(RKLT_BUILD_BENCHMARKS "Build the benchmarks, which need Google Benchmark" OFF)
option(RKLT_INSTALL "Generate the install rules" ${PROJECT_IS_TOP_LEVEL})

include(cmake/rklt-eigen.cmake)

add_library(rklt_core INTERFACE)
add_library(rklt::core ALIAS rklt_core)
target_include_directories(rklt_core INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(rklt_core INTERFACE cxx_std_17)

# Without Eigen this target still exists, and CMake names Eigen3::Eigen to whoever links it.
add_library(rklt INTERFACE)
add_library(rklt::rklt ALIAS rklt)
target_link_libraries(rklt INTERFACE rklt_core Eigen3::Eigen)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

if(RKLT_INSTALL)
  include(cmake/install.cmake)
endif()

if(NOT TARGET Eigen3::Eigen)
  message(STATUS "rklt: without Eigen 3.4 or later, only rklt::core is available")
  return()
endif()

if(RKLT_BUILD_EXAMPLES OR RKLT_BUILD_TESTS OR RKLT_BUILD_BENCHMARKS)
  include(cmake/programs.cmake)
endif()
if(RKLT_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(RKLT_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(RKLT_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
