# What `cmake --install` and `cpack` deliver, in three components: the program with the manual, the
# shared library, and the files for development.
include(CMakePackageConfigHelpers)

install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(TARGETS dcompute_library dcompute_library_with_flint dcompute_shared EXPORT dcomputeTargets
    LIBRARY COMPONENT library NAMELINK_COMPONENT dev ARCHIVE COMPONENT dev)
install(DIRECTORY engine/include/ mpverify/include/ TYPE INCLUDE COMPONENT dev)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/dcompute)
write_basic_package_version_file(dcomputeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT dcomputeTargets NAMESPACE dcompute:: DESTINATION ${package_folder} COMPONENT dev)
install(FILES cmake/Dependencies.cmake cmake/dcomputeConfig.cmake
    ${PROJECT_BINARY_DIR}/dcomputeConfigVersion.cmake DESTINATION ${package_folder} COMPONENT dev)

# A linker prefers a shared library to the archive beside it. So the pkg-config files of the archive
# name a folder that has a link to that alone.
file(CREATE_LINK ../libdcompute.a ${PROJECT_BINARY_DIR}/libdcompute.a.link SYMBOLIC)
install(FILES ${PROJECT_BINARY_DIR}/libdcompute.a.link RENAME libdcompute.a
    DESTINATION ${CMAKE_INSTALL_LIBDIR}/dcompute-static COMPONENT dev)

file(RELATIVE_PATH pc_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
function(dcompute_add_pkg_config pc_name pc_folder pc_libraries)
    configure_file(cmake/dcompute.pc.in ${pc_name}.pc @ONLY)
    install(FILES ${PROJECT_BINARY_DIR}/${pc_name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig
        COMPONENT dev)
endfunction()
set(below_archive "-lmpfr -lgmp -lfftw3_threads -lfftw3 ${OpenMP_CXX_FLAGS} -lstdc++ -lm")
dcompute_add_pkg_config(dcompute ../dcompute-static "${below_archive}")
dcompute_add_pkg_config(dcompute-solve ../dcompute-static "-lflint ${below_archive}")
dcompute_add_pkg_config(dcompute-shared .. "-lmpfr -lgmp")

# Sets `variable` to the Debian packages that hold these shared libraries.
function(dcompute_packages_of variable)
    set(packages)
    foreach(library IN LISTS ARGN)
        file(REAL_PATH ${library} path)
        cmake_path(GET path FILENAME name)
        execute_process(COMMAND dpkg-query --search "*/${name}" OUTPUT_VARIABLE owner ERROR_QUIET)
        if(owner MATCHES "^([^:, ]+):")
            list(APPEND packages ${CMAKE_MATCH_1})
        endif()
    endforeach()
    list(REMOVE_DUPLICATES packages)
    list(JOIN packages ", " packages)
    set(${variable} "${packages}" PARENT_SCOPE)
endfunction()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_COMPONENTS_ALL program library dev)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_MAINTAINER "The dcompute project")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME dcompute)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PROGRAM_DESCRIPTION "The program and its manual.")
# Libraries that the program loads late escape the automatic list.
dcompute_packages_of(CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS ${DCOMPUTE_LATE_LIBRARIES})
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SUGGESTS "openmpi-bin, libdcompute-dev")

set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libdcompute1)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libs)
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "The shared library, for C and C++.")
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")

set(CPACK_DEBIAN_DEV_PACKAGE_NAME libdcompute-dev)
set(CPACK_DEBIAN_DEV_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEV_DESCRIPTION "The headers and the static library, for C and C++.")
set(CPACK_DEBIAN_DEV_PACKAGE_DEPENDS
    "libdcompute1 (= ${PROJECT_VERSION}), libgmp-dev, libmpfr-dev, libfftw3-dev, libflint-dev")
# Before this split, the package dcompute held these files too.
set(CPACK_DEBIAN_DEV_PACKAGE_REPLACES dcompute)
include(CPack)
