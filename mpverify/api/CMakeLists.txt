# The public library. Its users see the headers under include/ and nothing else.
set(public_headers ${PROJECT_SOURCE_DIR}/engine/include ${PROJECT_SOURCE_DIR}/mpverify/include)

dcompute_glob_sources(sources)
list(REMOVE_ITEM sources solve.cpp)
add_library(dcompute_api OBJECT ${sources})
dcompute_precompile(dcompute_api)
target_include_directories(dcompute_api PRIVATE ${public_headers})
target_link_libraries(dcompute_api PRIVATE dcompute_mpverify)
set_source_files_properties(c/text.cpp PROPERTIES COMPILE_DEFINITIONS DCOMPUTE_VERSION="${PROJECT_VERSION}"
    SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)

add_library(dcompute_solver_api OBJECT solve.cpp)
target_include_directories(dcompute_solver_api PRIVATE ${public_headers})
target_link_libraries(dcompute_solver_api PRIVATE dcompute_solver)

# One archive holds the objects of every folder; CMake appends them, so equal names do no harm. A
# linker takes only the members that it needs, and for a template's instance the first that has it.
# So the solver comes last, and only a program that calls it needs FLINT.
add_library(dcompute_library STATIC)
foreach(part api mpverify series radix engine solver_api solver)
    target_sources(dcompute_library PRIVATE $<TARGET_OBJECTS:dcompute_${part}>)
    add_dependencies(dcompute_library dcompute_${part})
endforeach()
set_target_properties(dcompute_library PROPERTIES OUTPUT_NAME dcompute EXPORT_NAME dcompute)
target_compile_features(dcompute_library PUBLIC cxx_std_20)
target_include_directories(dcompute_library PUBLIC
    "$<BUILD_INTERFACE:${public_headers}>" $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(dcompute_library
    PUBLIC MPFR::mpfr GMP::gmp PRIVATE OpenMP::OpenMP_CXX FFTW::threads FFTW::fftw)
add_library(dcompute::dcompute ALIAS dcompute_library)

add_library(dcompute_library_with_flint INTERFACE)
set_target_properties(dcompute_library_with_flint PROPERTIES EXPORT_NAME solve)
target_link_libraries(dcompute_library_with_flint INTERFACE dcompute_library $<LINK_ONLY:FLINT::flint>)
add_library(dcompute::solve ALIAS dcompute_library_with_flint)

# The same objects as a shared library. Its soname changes only if a released program would break.
add_library(dcompute_shared SHARED)
get_target_property(objects dcompute_library SOURCES)
target_sources(dcompute_shared PRIVATE ${objects})
add_dependencies(dcompute_shared dcompute_library)
set(exports ${PROJECT_SOURCE_DIR}/cmake/exports.map)
set_target_properties(dcompute_shared PROPERTIES OUTPUT_NAME dcompute EXPORT_NAME shared
    VERSION ${PROJECT_VERSION} SOVERSION 1 LINK_DEPENDS ${exports} EXCLUDE_FROM_ALL $<NOT:${is_top_level}>)
target_link_options(dcompute_shared PRIVATE LINKER:--version-script=${exports})
target_include_directories(dcompute_shared PUBLIC
    "$<BUILD_INTERFACE:${public_headers}>" $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(dcompute_shared
    PUBLIC MPFR::mpfr GMP::gmp PRIVATE OpenMP::OpenMP_CXX FFTW::threads FFTW::fftw FLINT::flint)
add_library(dcompute::shared ALIAS dcompute_shared)
