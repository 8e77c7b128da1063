find_package(CLI11 2 QUIET)
find_package(nlohmann_json 3.9 QUIET)
find_package(JPEG QUIET)
find_package(PNG QUIET)
find_package(TIFF 4.1 QUIET)
find_package(ZLIB QUIET)
if(NOT (CLI11_FOUND AND nlohmann_json_FOUND AND JPEG_FOUND AND PNG_FOUND AND TIFF_FOUND AND ZLIB_FOUND))
  message(STATUS "rklt: the program is left out; it needs CLI11, nlohmann/json, libjpeg, libpng, "
                 "libtiff and zlib")
  return()
endif()

# A few large files compile several times faster than twenty that each instantiate Eigen. Each stays
# below 2 GB, and only `io` and `fit` include <rklt/banks.hpp>.
file(GLOB io_sources CONFIGURE_DEPENDS bank/*.cpp io/*.cpp)
file(GLOB work_sources CONFIGURE_DEPENDS commands/*.cpp compare/*.cpp compress/*.cpp paper/*.cpp
                                         report/*.cpp)
file(GLOB fit_sources CONFIGURE_DEPENDS fit/*.cpp)
add_library(rklt_shell STATIC ${io_sources} ${work_sources} ${fit_sources})
set_target_properties(rklt_shell PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
set_source_files_properties(${io_sources} PROPERTIES UNITY_GROUP io)
set_source_files_properties(${work_sources} PROPERTIES UNITY_GROUP work)
set_source_files_properties(${fit_sources} commands/fit.cpp PROPERTIES UNITY_GROUP fit)
set_source_files_properties(compress/coding.cpp commands/demo.cpp PROPERTIES UNITY_GROUP kernels)
target_link_libraries(rklt_shell PUBLIC rklt_codec nlohmann_json::nlohmann_json
                                 PRIVATE JPEG::JPEG PNG::PNG TIFF::TIFF ZLIB::ZLIB)

add_executable(rklt_cli main.cpp)
set_target_properties(rklt_cli PROPERTIES OUTPUT_NAME rklt)
target_link_libraries(rklt_cli PRIVATE rklt_shell CLI11::CLI11)
if(RKLT_INSTALL)
  install(TARGETS rklt_cli)
endif()

add_executable(rklt_demo demo_main.cpp)
target_link_libraries(rklt_demo PRIVATE rklt_shell)
