# The installed CMake package, and the .deb.

include(CMakePackageConfigHelpers)
# TriBITS looks in lib/cmake, whatever the platform calls its library folder.
set(config_dir lib/cmake/Schisma)
configure_package_config_file(cmake/SchismaConfig.cmake.in SchismaConfig.cmake INSTALL_DESTINATION ${config_dir})
write_basic_package_version_file(SchismaConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT SchismaTargets NAMESPACE Schisma:: DESTINATION ${config_dir})
install(FILES ${PROJECT_BINARY_DIR}/SchismaConfig.cmake ${PROJECT_BINARY_DIR}/SchismaConfigVersion.cmake
              cmake/SchismaTrilinos.cmake DESTINATION ${config_dir})
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/schisma)
install(DIRECTORY docs example DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/schisma)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME schisma)
  set(CPACK_PACKAGE_CONTACT "The Schisma developers")
  set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # Debian's trilinos-all-dev does not link without the two Scotch packages.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "trilinos-all-dev, libptscotch-dev, libscotch-dev, libopenmpi-dev, openmpi-bin")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libopenblas0-serial)
  include(CPack)
endif()
