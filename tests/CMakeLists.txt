set(RKLT_TEST_IMAGES "" CACHE PATH "The folder of test pictures; the tests that need it skip without it")
option(RKLT_LARGE_TESTS "Also test the portable kernels, and compile files of over 2 GB" OFF)
option(RKLT_SYSTEM_TESTS "Also test other toolchains, exported code and the ways to install" OFF)

# Stands in for tests that cannot run here, so that CTest's summary names them and what they lack.
function(rklt_skip_tests label lack)
  if(RKLT_SYSTEM_TESTS)
    message(FATAL_ERROR "rklt: the ${label} tests need ${lack}")
  endif()
  add_test(NAME "${label}: needs ${lack}" COMMAND ${CMAKE_COMMAND} -E echo skipped)
  set_tests_properties("${label}: needs ${lack}" PROPERTIES
    LABELS ${label} SKIP_REGULAR_EXPRESSION skipped)
endfunction()

# Each further argument lists folders that are compiled as one file. Few files save the time to
# instantiate Eigen again, and these are as large as fits in 2 GB.
function(rklt_add_tests name)
  add_executable(${name}_tests)
  set_target_properties(${name}_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  foreach(group IN LISTS ARGN)
    string(REGEX MATCHALL "[a-z]+" folders ${group})
    list(GET folders 0 unit)
    list(TRANSFORM folders APPEND /*_test.cpp)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folders})
    target_sources(${name}_tests PRIVATE ${sources})
    if(RKLT_LARGE_TESTS)
      set(unit all)
    endif()
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${unit})
  endforeach()
  target_link_libraries(${name}_tests PRIVATE rklt_program rklt_test_main)
  target_include_directories(${name}_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(${name}_tests PRIVATE
    RKLT_CATCH_VERSION=${Catch2_VERSION_MAJOR} RKLT_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
  add_test(NAME ${name} COMMAND ${name}_tests --warn NoAssertions ~[slow])
  set_tests_properties(${name} PROPERTIES LABELS library)
  add_test(NAME ${name}_slow COMMAND ${name}_tests --warn NoAssertions [slow])
  set_tests_properties(${name}_slow PROPERTIES LABELS slow)
  add_dependencies(library_tests ${name}_tests)
endfunction()

# The further arguments are pytest's.
function(rklt_add_script name label)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B -m pytest ${ARGN})
  set_tests_properties(${name} PROPERTIES
    LABELS ${label}
    ENVIRONMENT "RKLT_BUILD_DIR=${PROJECT_BINARY_DIR};RKLT_TEST_IMAGES=${RKLT_TEST_IMAGES}"
    SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in")
endfunction()

# One test for each pytest file that matches the patterns.
function(rklt_add_scripts label)
  file(GLOB scripts CONFIGURE_DEPENDS ${ARGN})
  foreach(script IN LISTS scripts)
    cmake_path(GET script STEM name)
    string(REPLACE "test_" "" name ${name})
    rklt_add_script(${name} ${label} ${script} -m "not slow")
  endforeach()
endfunction()

add_custom_target(library_tests)
# Versions 2 and 3 have no request in common, so none is made.
find_package(Catch2 QUIET)
if(Catch2_FOUND)
  if(Catch2_VERSION VERSION_LESS 3)
    add_library(rklt_test_main STATIC support/main.cpp)
    target_link_libraries(rklt_test_main PUBLIC Catch2::Catch2)
    target_compile_definitions(rklt_test_main PUBLIC CATCH_CONFIG_FAST_COMPILE)
    target_compile_options(rklt_test_main PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)
  else()
    add_library(rklt_test_main INTERFACE)
    target_link_libraries(rklt_test_main INTERFACE Catch2::Catch2WithMain)
  endif()
  rklt_add_tests(analysis exact,networks design,codegen,text image,arrays banks,coder)
  target_link_libraries(analysis_tests PRIVATE rklt_codec)
  # Its time goes into compiling, and the program's tests run the same code at -O2.
  target_compile_options(analysis_tests PRIVATE
    $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang>>:-Og>)
  rklt_add_tests(kernel fast,blocks)
  target_compile_definitions(kernel_tests PRIVATE $<$<BOOL:${RKLT_LARGE_TESTS}>:RKLT_KEEP_PORTABLE>)
else()
  rklt_skip_tests(library Catch2)
endif()

# It is built as a caller's file is, so `InstructionSet::portable` runs on SSE2 or NEON there.
add_executable(kernel_digest system/programs/kernel_digest.cpp)
target_link_libraries(kernel_digest PRIVATE rklt_program)
add_test(NAME digest COMMAND kernel_digest)
set_tests_properties(digest PROPERTIES LABELS digest)

add_custom_target(first_tests)  # What `./run test` builds.
add_dependencies(first_tests library_tests kernel_digest)

find_package(Python3 QUIET COMPONENTS Interpreter)
execute_process(COMMAND "${Python3_EXECUTABLE}" -c "import PIL, pytest, scipy, skimage, tifffile"
                RESULT_VARIABLE lacks_modules ERROR_QUIET)
if(NOT TARGET rklt_cli)
  rklt_skip_tests(program "the examples, CLI11, nlohmann/json, libjpeg, libpng, libtiff and zlib")
elseif(NOT lacks_modules EQUAL 0)
  rklt_skip_tests(program "Python with pytest, SciPy, scikit-image, Pillow and tifffile")
else()
  rklt_add_scripts(program cli/test_*.py)
  rklt_add_script(program_slow slow ${CMAKE_CURRENT_SOURCE_DIR}/cli -m slow)
  add_dependencies(first_tests rklt_cli rklt_demo)
endif()

if(RKLT_SYSTEM_TESTS)
  add_subdirectory(system)
endif()
