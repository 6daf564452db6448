set(DCOMPUTE_FLINT3 "" CACHE PATH "The prefix of an installed FLINT 3, as a peer in benchmarks")

add_executable(benchmark
    ../program/main.cpp
    calls.cpp
    child.cpp
    cluster.cpp
    commands.cpp
    flint_library.cpp
    growth.cpp
    intervals.cpp
    jobs.cpp
    measure.cpp
    plot.cpp
    products.cpp
    ranges.cpp
    roots.cpp
    scaling.cpp
    smoothness.cpp
    systems.cpp
    table.cpp
    task.cpp
)
target_compile_options(benchmark PRIVATE -O1)
target_link_libraries(benchmark PRIVATE
    dcompute_frame dcompute_api dcompute_mpverify OpenMP::OpenMP_CXX
    fmt::fmt-header-only nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
set_target_properties(benchmark PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
add_dependencies(benchmark dcompute)
# Boost.Interval is all in headers, and switches the rounding mode.
set_source_files_properties(intervals.cpp PROPERTIES
    COMPILE_OPTIONS "-O3;-frounding-math" SKIP_UNITY_BUILD_INCLUSION ON)

# Builds peer.cpp as `name`, with the given libraries.
function(dcompute_add_peer name include_dir)
    add_executable(${name} peer.cpp)
    target_include_directories(${name} SYSTEM PRIVATE ${include_dir})
    target_link_libraries(${name} PRIVATE ${ARGN} MPFR::mpfr GMP::gmp)
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
    add_dependencies(benchmark ${name})
endfunction()

# The system's Arb is a library of its own beside FLINT 2, and a part of FLINT 3.
find_path(PEER_ARB_INCLUDE_DIR NAMES arb.h flint/arb.h)
find_library(PEER_FLINT_LIBRARY flint)
find_library(PEER_ARB_LIBRARY NAMES flint-arb arb flint)
if(PEER_ARB_INCLUDE_DIR AND PEER_FLINT_LIBRARY)
    dcompute_add_peer(peer_arb ${PEER_ARB_INCLUDE_DIR} ${PEER_ARB_LIBRARY} ${PEER_FLINT_LIBRARY})
endif()

if(DCOMPUTE_FLINT3)
    unset(PEER_FLINT3_LIBRARY CACHE)
    find_library(PEER_FLINT3_LIBRARY flint
        PATHS ${DCOMPUTE_FLINT3} PATH_SUFFIXES lib lib64 NO_DEFAULT_PATH)
    if(PEER_FLINT3_LIBRARY)
        dcompute_add_peer(peer_flint3 ${DCOMPUTE_FLINT3}/include ${PEER_FLINT3_LIBRARY})
    else()
        message(WARNING "${DCOMPUTE_FLINT3} holds no libflint")
    endif()
endif()
