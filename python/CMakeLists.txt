# The compiled part of the Python package. pip runs this file; the library's own build does not.
cmake_minimum_required(VERSION 3.21...3.31)
project(rklt_python LANGUAGES CXX)

include(../cmake/rklt-eigen.cmake)
if(NOT TARGET Eigen3::Eigen)
  message(FATAL_ERROR "rklt needs Eigen: apt install libeigen3-dev, or brew or conda install eigen")
endif()
find_package(Python 3.10 COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(FATAL_ERROR "rklt needs Python 3.10 or later with its headers: apt install python3-dev")
endif()
find_package(nanobind CONFIG REQUIRED)

# The kernels are tuned for -O2.
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS design.cpp module.cpp kernels.cpp banks.cpp)
# The first two share most of what they instantiate of Eigen, and the last two their kernels.
set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 2)
# Eigen would put 128 KiB at a time on the stack, which is all that a thread has under musl.
target_compile_definitions(_core PRIVATE EIGEN_STACK_ALLOCATION_LIMIT=4096)
target_include_directories(_core PRIVATE ../include)
target_link_libraries(_core PRIVATE Eigen3::Eigen)
install(TARGETS _core LIBRARY DESTINATION rklt)

nanobind_add_stub(stub MODULE _core OUTPUT _core.pyi PYTHON_PATH $<TARGET_FILE_DIR:_core> DEPENDS _core)
install(FILES ${PROJECT_BINARY_DIR}/_core.pyi DESTINATION rklt)

# The module has nanobind's code in it, so the wheel carries its licence, and that of its hash map.
if(SKBUILD_METADATA_DIR)
  file(GLOB_RECURSE licence "${nanobind_DIR}/../../nanobind-*.dist-info/LICENSE")
  if(NOT licence)
    set(licence "${nanobind_DIR}/../LICENSE")
  endif()
  install(FILES ${licence} DESTINATION ${SKBUILD_METADATA_DIR}/licenses/nanobind)
  file(GLOB map_header "${nanobind_DIR}/../ext/robin_map/include/tsl/robin_map.h")
  if(map_header)
    file(READ ${map_header} text)
    string(FIND "${text}" "*/" end)
    string(SUBSTRING "${text}" 0 ${end} notice)
    file(WRITE ${PROJECT_BINARY_DIR}/LICENSE.robin_map "${notice}*/\n")
    install(FILES ${PROJECT_BINARY_DIR}/LICENSE.robin_map
            DESTINATION ${SKBUILD_METADATA_DIR}/licenses/nanobind)
  endif()
endif()
