# What `cmake --install` and CPack deliver.
include(CMakePackageConfigHelpers)

file(RELATIVE_PATH library_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_property(TARGET morphorod_program APPEND PROPERTY INSTALL_RPATH "$ORIGIN/${library_from_program}")
if(PETSC_DIR OR MORPHOROD_UNPACKED)
  set_target_properties(morphorod morphorod_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
endif()
if(MORPHOROD_UNPACKED)
  set_property(TARGET morphorod morphorod_program APPEND PROPERTY
    INSTALL_RPATH ${MORPHOROD_UNPACKED}/lib/${CMAKE_LIBRARY_ARCHITECTURE})
endif()

install(TARGETS morphorod_program)
install(TARGETS morphorod EXPORT morphorod INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/morphorod TYPE INCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/morphorod)
install(EXPORT morphorod NAMESPACE morphorod:: FILE morphorodConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(morphorodConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES ${PROJECT_BINARY_DIR}/morphorodConfigVersion.cmake DESTINATION ${package_folder})

install(DIRECTORY src/python/morphorod DESTINATION ${MORPHOROD_INSTALL_PYTHONDIR} PATTERN __pycache__ EXCLUDE)
install(DIRECTORY examples jobs DESTINATION ${CMAKE_INSTALL_DATADIR}/morphorod USE_SOURCE_PERMISSIONS
  PATTERN __pycache__ EXCLUDE PATTERN run-paper-case EXCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The morphorod developers")
set(CPACK_PACKAGE_DESCRIPTION
  "Finds the flutter onsets, limit cycles and bifurcations of a hydrogel filament\nin an electric field.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, python3, python3-h5py, python3-matplotlib, python3-numpy")
set(CPACK_MORPHOROD_NATIVE ${MORPHOROD_NATIVE})
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_LIST_DIR}/portable_package.cmake)
include(CPack)
