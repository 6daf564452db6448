# Finds the system's libraries that dcompute's library links. The build downloads nothing. The
# installed package reads this file too.

# Defines the imported target `target` for a C library that ships no CMake package.
function(dcompute_find_library target header library package)
    if(TARGET ${target})
        return()
    endif()
    find_path(${library}_INCLUDE_DIR ${header})
    find_library(${library}_LIBRARY ${library})
    if(NOT ${library}_INCLUDE_DIR OR NOT ${library}_LIBRARY)
        message(FATAL_ERROR "lib${library} is missing; on Debian or Ubuntu install ${package}")
    endif()
    add_library(${target} UNKNOWN IMPORTED)
    set_target_properties(${target} PROPERTIES
        IMPORTED_LOCATION "${${library}_LIBRARY}"
        INTERFACE_INCLUDE_DIRECTORIES "${${library}_INCLUDE_DIR}")
endfunction()

# A project in C alone can use only the shared library, which brings the rest.
get_property(dcompute_languages GLOBAL PROPERTY ENABLED_LANGUAGES)
if(";${dcompute_languages};" MATCHES ";CXX;")
    find_package(OpenMP COMPONENTS CXX)
    if(NOT OpenMP_CXX_FOUND)
        message(FATAL_ERROR "OpenMP is missing; on Debian or Ubuntu install g++, or for Clang libomp-dev")
    endif()
elseif(NOT TARGET OpenMP::OpenMP_CXX)
    add_library(OpenMP::OpenMP_CXX INTERFACE IMPORTED)
endif()
dcompute_find_library(GMP::gmp gmp.h gmp libgmp-dev)
dcompute_find_library(MPFR::mpfr mpfr.h mpfr libmpfr-dev)
dcompute_find_library(FFTW::fftw fftw3.h fftw3 libfftw3-dev)
dcompute_find_library(FFTW::threads fftw3.h fftw3_threads libfftw3-dev)
dcompute_find_library(FLINT::flint flint/flint.h flint libflint-dev)
