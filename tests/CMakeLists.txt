find_package(Catch2 REQUIRED)
find_package(nlohmann_json 3.5 REQUIRED)
if(Catch2_VERSION VERSION_LESS 3)
    add_library(dcompute_test_main STATIC support/main.cpp)
    target_compile_options(dcompute_test_main PRIVATE -O0)
    target_link_libraries(dcompute_test_main PUBLIC Catch2::Catch2)
else()
    add_library(dcompute_test_main INTERFACE)
    target_link_libraries(dcompute_test_main INTERFACE Catch2::Catch2WithMain)
endif()
include(Catch)

# Builds every *_test.cpp under tests/<layer> into one program, linked with the given targets.
function(dcompute_add_tests layer)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*_test.cpp)
    add_executable(${layer}_tests ${sources})
    target_compile_options(${layer}_tests PRIVATE -O0)
    # Tests of reference data that is not part of the project are skipped where it is missing.
    target_compile_definitions(${layer}_tests PRIVATE DCOMPUTE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
    dcompute_precompile(${layer}_tests ${PROJECT_SOURCE_DIR}/tests/support/catch.hpp)
    target_link_libraries(${layer}_tests PRIVATE dcompute_test_main MPFR::mpfr ${ARGN})
    catch_discover_tests(${layer}_tests TEST_PREFIX "${layer}: "
        PROPERTIES SKIP_REGULAR_EXPRESSION "skipped:")
endfunction()

dcompute_add_tests(engine dcompute_engine OpenMP::OpenMP_CXX)

# Arb is a library of its own beside FLINT 2, and a part of FLINT 3.
find_path(ORACLE_ARB_INCLUDE_DIR NAMES arb.h flint/arb.h REQUIRED)
find_library(ORACLE_ARB_LIBRARY NAMES flint-arb arb flint REQUIRED)
find_library(ORACLE_FLINT_LIBRARY flint REQUIRED)
add_library(dcompute_test_oracle STATIC support/arb_oracle.cpp)
target_compile_options(dcompute_test_oracle PRIVATE -O0)
target_include_directories(dcompute_test_oracle PRIVATE ${PROJECT_SOURCE_DIR})
target_include_directories(dcompute_test_oracle SYSTEM PRIVATE ${ORACLE_ARB_INCLUDE_DIR})
target_link_libraries(dcompute_test_oracle PRIVATE ${ORACLE_ARB_LIBRARY} ${ORACLE_FLINT_LIBRARY} MPFR::mpfr GMP::gmp)

dcompute_add_tests(series dcompute_series dcompute_test_oracle)
target_sources(series_tests PRIVATE support/function_check.cpp)
dcompute_add_tests(radix dcompute_radix dcompute_test_program)
dcompute_add_tests(mpverify dcompute_solver dcompute::solve dcompute_test_oracle FFTW::fftw)

# tests/support/program.hpp runs the real program.
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
add_library(dcompute_test_program STATIC support/program.cpp)
target_compile_options(dcompute_test_program PRIVATE -O0)
target_compile_definitions(dcompute_test_program PRIVATE DCOMPUTE_PROGRAM="$<TARGET_FILE:dcompute>")
target_include_directories(dcompute_test_program PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(dcompute_test_program PRIVATE OpenSSL::Crypto)
dcompute_add_tests(tools dcompute_test_program dcompute_cli FFTW::fftw nlohmann_json::nlohmann_json)
add_library(dcompute_stand_ins MODULE support/stand_ins.cpp)
target_compile_options(dcompute_stand_ins PRIVATE -O0)
target_include_directories(dcompute_stand_ins PRIVATE ${PROJECT_SOURCE_DIR}/engine/include)
target_link_libraries(dcompute_stand_ins PRIVATE GMP::gmp ${CMAKE_DL_LIBS})
set_source_files_properties(tools/batch_test.cpp tools/cluster_test.cpp tools/internal_error_test.cpp
    tools/ranks_test.cpp PROPERTIES COMPILE_OPTIONS -DDCOMPUTE_STAND_INS="${CMAKE_CURRENT_BINARY_DIR}/libdcompute_stand_ins.so")
add_dependencies(tools_tests dcompute dcompute_stand_ins)

# The samples of checkpoint format 1 are many small files, so they are kept in an archive.
file(ARCHIVE_EXTRACT INPUT ${CMAKE_CURRENT_SOURCE_DIR}/data/checkpoint-1.tar.gz
    DESTINATION ${CMAKE_CURRENT_BINARY_DIR})
set_source_files_properties(tools/checkpoint_test.cpp PROPERTIES
    COMPILE_DEFINITIONS DCOMPUTE_CHECKPOINT_SAMPLES="${CMAKE_CURRENT_BINARY_DIR}/checkpoint-1")

dcompute_add_tests(fuzz dcompute_cli)
target_sources(fuzz_tests PRIVATE fuzz/targets.cpp)
add_subdirectory(fuzz)

# Those that need no limit on the address space, and so can run under a sanitizer.
add_custom_target(library_tests)
add_dependencies(library_tests engine_tests series_tests radix_tests mpverify_tests fuzz_tests)

add_test(NAME "package: the installed files, the examples and the .deb work"
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package_test.sh ${PROJECT_BINARY_DIR} ${CMAKE_CXX_COMPILER})
add_test(NAME "lint: the check of the rooms finds each kind of fault"
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/rooms_test.sh)
set_source_files_properties(tools/cluster_test.cpp tools/ranks_test.cpp PROPERTIES
    COMPILE_DEFINITIONS DCOMPUTE_MPIEXEC="${DCOMPUTE_MPIEXEC}")

if(DCOMPUTE_PYTHON)
    find_package(Python REQUIRED COMPONENTS Interpreter)
    file(GLOB python_tests CONFIGURE_DEPENDS python/test_*.py)
    foreach(file IN LISTS python_tests)
        cmake_path(GET file STEM name)
        add_test(NAME "python: ${name}" COMMAND Python::Interpreter -B -m pytest -q -p no:cacheprovider ${file})
        set_tests_properties("python: ${name}" PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
    endforeach()
endif()
