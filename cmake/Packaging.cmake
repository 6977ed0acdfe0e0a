# What `cmake --install` installs, and the Debian package that `cpack` makes of it. The mesher and the manual install
# themselves, from their folders.
add_dependencies(solver manual)
add_custom_target(product)
add_dependencies(product solver)

# The installed program must still find a PETSc that is not in the system's folders.
set_target_properties(solver PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS solver)

set(documents ${CMAKE_INSTALL_DATADIR}/doc/resona)
install(DIRECTORY Models DESTINATION ${CMAKE_INSTALL_DATADIR}/resona USE_SOURCE_PERMISSIONS
        FILES_MATCHING PATTERN *.pro PATTERN *.geo PATTERN *.py PATTERN __pycache__ EXCLUDE)
install(DIRECTORY doc DESTINATION ${documents})
install(FILES README.md DESTINATION ${documents} OPTIONAL)
install(FILES LICENSE DESTINATION ${documents} RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME resona)
set(CPACK_PACKAGE_CONTACT "Resona maintainers <maintainers@resona.invalid>" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "finite element solver for the modes of dispersive open structures")
set(CPACK_PACKAGE_DESCRIPTION "Resona reads models in GetDP's language, and solves their static, harmonic,
transient and eigenvalue problems. Eigenproblems may be complex, and
polynomial or rational in the frequency. The program is called solver.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What the libraries do not show: Open MPI starts its own programs even for one process.
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gmsh, libopenblas0-pthread")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, paraview")
if(RESONA_PYTHON_MODULE)
  include(PythonPackaging)
endif()
include(CPack)
