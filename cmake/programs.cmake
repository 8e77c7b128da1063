# What rklt's own examples, tests and benchmarks are built with. None of it reaches a user's target.
option(RKLT_WARNINGS_AS_ERRORS "Fail on any warning in rklt's own programs" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
find_package(Threads REQUIRED)

add_library(rklt_program INTERFACE)
target_link_libraries(rklt_program INTERFACE rklt::rklt Threads::Threads)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
  target_compile_options(rklt_program INTERFACE
    -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wold-style-cast
    $<$<BOOL:${RKLT_WARNINGS_AS_ERRORS}>:-Werror>)
endif()
