# The compiled part of the Python package. pip runs this file; the library's own build does not.
cmake_minimum_required(VERSION 3.21...3.31)
project(rklt_python LANGUAGES CXX)

include(../cmake/rklt-eigen.cmake)
if(NOT TARGET Eigen3::Eigen)
  message(FATAL_ERROR "rklt needs Eigen: apt install libeigen3-dev, or brew or conda install eigen")
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

# The kernels are tuned for -O2.
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS module.cpp kernels.cpp)
target_include_directories(_core PRIVATE ../include)
target_link_libraries(_core PRIVATE Eigen3::Eigen)
install(TARGETS _core LIBRARY DESTINATION rklt)

nanobind_add_stub(stub MODULE _core OUTPUT _core.pyi PYTHON_PATH $<TARGET_FILE_DIR:_core> DEPENDS _core)
install(FILES ${PROJECT_BINARY_DIR}/_core.pyi DESTINATION rklt)
