# The package is put together in the build folder, where the tests import it.
find_package(Python 3.9 QUIET COMPONENTS Interpreter Development.Module)
dcompute_require(Python_FOUND "Python 3.9 with its headers" python3-dev)
find_package(pybind11 2.10 CONFIG QUIET)
dcompute_require(pybind11_FOUND pybind11 pybind11-dev)

dcompute_glob_sources(sources)
Python_add_library(dcompute_python MODULE WITH_SOABI ${sources})
set(package ${CMAKE_CURRENT_BINARY_DIR}/dcompute)
# pybind11's headers take most of the time to compile, so they are read once.
set_target_properties(dcompute_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
    CXX_VISIBILITY_PRESET hidden UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(dcompute_python PRIVATE $<$<CONFIG:Release>:-O1>)
target_compile_definitions(dcompute_python PRIVATE DCOMPUTE_VERSION="${PROJECT_VERSION}")
target_include_directories(dcompute_python PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(dcompute_python PRIVATE dcompute::solve pybind11::headers)
# Nothing of the library can then meet another module's symbols.
target_link_options(dcompute_python PRIVATE LINKER:--exclude-libs,ALL)

file(GLOB files CONFIGURE_DEPENDS dcompute/*.py dcompute/*.pyi dcompute/py.typed)
file(MAKE_DIRECTORY ${package})
foreach(file IN LISTS files)
    cmake_path(GET file FILENAME name)
    file(CREATE_LINK ${file} ${package}/${name} SYMBOLIC)
endforeach()

if(SKBUILD)
    install(TARGETS dcompute_python LIBRARY DESTINATION dcompute COMPONENT python)
    install(TARGETS dcompute RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python)
endif()
