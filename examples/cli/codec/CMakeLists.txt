# The program and the library's tests both use the coder, and the tests may be built alone.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(rklt_codec STATIC EXCLUDE_FROM_ALL ${sources})
set_target_properties(rklt_codec PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(rklt_codec PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
target_link_libraries(rklt_codec PUBLIC rklt_program)
