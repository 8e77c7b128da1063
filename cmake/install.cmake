# The headers, the CMake package, the pkg-config file, and CPack. All paths are relative to the
# prefix, so that it can be moved.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(rklt_package_dir ${CMAKE_INSTALL_DATADIR}/cmake/rklt)
set_target_properties(rklt_core PROPERTIES EXPORT_NAME core)
install(TARGETS rklt rklt_core EXPORT rklt-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT rklt-targets NAMESPACE rklt:: DESTINATION ${rklt_package_dir})
install(DIRECTORY include/rklt TYPE INCLUDE)
set(rklt_doc_dir ${CMAKE_INSTALL_DATAROOTDIR}/doc/rklt)  # A parent's own is named after it.
if(PROJECT_IS_TOP_LEVEL)
  set(rklt_doc_dir ${CMAKE_INSTALL_DOCDIR})
endif()
install(FILES LICENSE README.md CITATION.cff DESTINATION ${rklt_doc_dir})
install(FILES LICENSE DESTINATION ${rklt_doc_dir} RENAME copyright)  # Debian's name for it.
install(DIRECTORY docs DESTINATION ${rklt_doc_dir}
        FILES_MATCHING PATTERN *.md PATTERN *.svg PATTERN *.png)

# Every release keeps the interface of the earlier ones.
write_basic_package_version_file(rklt-config-version.cmake
                                 COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES cmake/rklt-config.cmake cmake/rklt-eigen.cmake
              ${PROJECT_BINARY_DIR}/rklt-config-version.cmake
        DESTINATION ${rklt_package_dir})

file(RELATIVE_PATH rklt_pkgconfig_to_include
     ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
foreach(name rklt.pc rklt-core.pc)
  configure_file(cmake/${name}.in ${name} @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${name} DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)
endforeach()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ DEB)
  set(CPACK_PACKAGE_CONTACT "The rklt developers")
  set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_SOURCE_IGNORE_FILES /\\\\.git/ /build/)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libeigen3-dev (>= 3.4)")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  include(CPack)
endif()
