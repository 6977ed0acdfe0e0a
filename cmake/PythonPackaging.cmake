# Installs the Python module, and adds what it needs to the Debian package. tools/wheel_backend.py makes a wheel of it.
add_dependencies(product python_module)
set(python python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR})

# The prefix is known only when installing. These are the folders where Debian's Python looks under /usr and
# /usr/local, and where any Python looks under ~/.local or a virtual environment.
install(CODE "
  if(CMAKE_INSTALL_PREFIX MATCHES \"^/usr/?$\")
    set(python_packages lib/python3/dist-packages)
  elseif(CMAKE_INSTALL_PREFIX MATCHES \"^/usr/local/?$\")
    set(python_packages lib/${python}/dist-packages)
  else()
    set(python_packages lib/${python}/site-packages)
  endif()
  # tools/run builds the solver alone.
  if(NOT EXISTS \"$<TARGET_FILE:python_module>\")
    execute_process(COMMAND \"${CMAKE_COMMAND}\" --build \"${PROJECT_BINARY_DIR}\" --target python_module
                    COMMAND_ERROR_IS_FATAL ANY)
  endif()")
install(TARGETS python_module LIBRARY DESTINATION \${python_packages}/resona)
install(DIRECTORY Interface/Python/resona DESTINATION \${python_packages}
        FILES_MATCHING PATTERN *.py PATTERN *.pyi PATTERN py.typed PATTERN __pycache__ EXCLUDE)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/resona
        FILES_MATCHING PATTERN *.pro PATTERN *.geo PATTERN *.py PATTERN __pycache__ EXCLUDE)

math(EXPR next_minor "${Python_VERSION_MINOR} + 1")
string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS
       ", python3 (>= 3.${Python_VERSION_MINOR}), python3 (<< 3.${next_minor}), python3-numpy, python3-scipy")
string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", python3-matplotlib")
string(APPEND CPACK_DEBIAN_PACKAGE_SUGGESTS ", python3-gmsh, python3-pandas")
string(APPEND CPACK_PACKAGE_DESCRIPTION "\nThe Python module is called resona.")

# Compiled modules are made on installing, and go with the package.
set(scripts ${PROJECT_BINARY_DIR}/debian)
file(CONFIGURE OUTPUT ${scripts}/postinst CONTENT "#!/bin/sh\nset -e\npy3compile -p resona\n")
file(CONFIGURE OUTPUT ${scripts}/prerm CONTENT "#!/bin/sh\nset -e\npy3clean -p resona\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${scripts}/postinst ${scripts}/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
