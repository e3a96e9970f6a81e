# `cmake --install` and CPack. The component `library` is the solver for C++ users; `mpi` is flowrel-mpi, and
# `program` is all the rest.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/flowrel)
configure_package_config_file(cmake/flowrelConfig.cmake.in flowrelConfig.cmake INSTALL_DESTINATION ${package_folder})
# A program written for one release builds with every later one.
write_basic_package_version_file(flowrelConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS flowrel_solver EXPORT flowrelTargets ARCHIVE COMPONENT library)
install(EXPORT flowrelTargets NAMESPACE flowrel:: DESTINATION ${package_folder} COMPONENT library)
install(FILES ${PROJECT_BINARY_DIR}/flowrelConfig.cmake ${PROJECT_BINARY_DIR}/flowrelConfigVersion.cmake
  DESTINATION ${package_folder} COMPONENT library)
install(DIRECTORY stdlib/solver/include/flowrel TYPE INCLUDE COMPONENT library)

if(NOT TARGET flowrel)
  return()
endif()

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME program)
install(TARGETS flowrel RUNTIME)
install(FILES docs/flowrel.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES interpreter/cli/shell/flowrel.bash
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME flowrel)
install(FILES interpreter/cli/shell/_flowrel DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)
# Not under doc/, which minimal systems leave out when they unpack a package.
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/flowrel)
install(DIRECTORY docs TYPE DOC PATTERN flowrel.1 EXCLUDE)
install(FILES README.md TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The flowrel authors")
set(CPACK_PACKAGE_DESCRIPTION
"A modelling language and REPL for networks whose links have random capacities.
It gives reliabilities, boundary points and importances as exact fractions.
The package also holds the solver as a static C++ library.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Graphviz is run only by `draw`, and the -dev packages serve only programs that link the library.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS graphviz)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libfmt-dev, libgmp-dev, libtbb-dev, coinor-libclp-dev")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
if(TARGET flowrel-mpi)
  # A package of its own, so that the plain one does not depend on MPI.
  install(TARGETS flowrel-mpi RUNTIME COMPONENT mpi)
  install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/flowrel-mpi RENAME copyright COMPONENT mpi)
  set(CPACK_DEB_COMPONENT_INSTALL ON)
  set(CPACK_COMPONENT_PROGRAM_GROUP plain)
  set(CPACK_COMPONENT_LIBRARY_GROUP plain)
  set(CPACK_DEBIAN_PLAIN_PACKAGE_NAME flowrel)
  set(CPACK_DEBIAN_MPI_PACKAGE_DEPENDS openmpi-bin)
  set(CPACK_DEBIAN_MPI_PACKAGE_SUGGESTS flowrel)
  set(CPACK_DEBIAN_MPI_DESCRIPTION "The program flowrel-mpi, which runs a flowrel model on the processes of a cluster.")
endif()
include(CPack)
