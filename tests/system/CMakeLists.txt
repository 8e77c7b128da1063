find_package(JPEG REQUIRED)
add_executable(write_jpeg programs/write_jpeg.cpp)
target_link_libraries(write_jpeg PRIVATE rklt_program JPEG::JPEG)
# The scripts build these in their own ways. They are listed so that clang-tidy finds them.
add_library(system_programs OBJECT EXCLUDE_FROM_ALL
  consumer/core.cpp consumer/full.cpp programs/mixed_flags.cpp
  programs/odd_build.cpp programs/public_names.cpp programs/same_as_x265.cpp
  programs/stack_depth.cpp)
target_link_libraries(system_programs PRIVATE rklt_program)

find_package(Python3 REQUIRED COMPONENTS Interpreter Development.Module)
# So are these, which pip builds.
execute_process(COMMAND ${Python3_EXECUTABLE} -m nanobind --include_dir
                OUTPUT_VARIABLE nanobind_headers OUTPUT_STRIP_TRAILING_WHITESPACE)
add_library(bindings OBJECT EXCLUDE_FROM_ALL ../../python/banks.cpp ../../python/design.cpp
  ../../python/kernels.cpp ../../python/module.cpp)
set_target_properties(bindings PROPERTIES UNITY_BUILD ON)
target_include_directories(bindings SYSTEM PRIVATE ${nanobind_headers})
target_link_libraries(bindings PRIVATE rklt_program Python3::Module)

rklt_add_scripts(system ../python/test_*.py test_*.py)
set_tests_properties(headers manual targets PROPERTIES COST 200)  # The longest start first.
set_tests_properties(core firmware PROPERTIES COST 100)
