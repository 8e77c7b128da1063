foreach(name paper_tables decorrelate long_signal quantize_blocks threads own_transform
             integer_codec)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE rklt_program)
endforeach()

find_package(JPEG QUIET)
if(JPEG_FOUND)
  add_executable(yuv_to_jpeg yuv_to_jpeg.cpp)
  target_link_libraries(yuv_to_jpeg PRIVATE rklt_program JPEG::JPEG)
endif()

# The firmware has no main function. Building it here shows that it compiles.
add_library(microcontroller OBJECT microcontroller.cpp)
target_link_libraries(microcontroller PRIVATE rklt_program)

add_subdirectory(cli)
