# The archive is preferred, since one more shared library slows every start of the program.
find_library(nettle_LIBRARY NAMES libnettle.a nettle)
dcompute_find_library(Nettle::nettle nettle/sha2.h nettle nettle-dev)
dcompute_find_library(Archive::archive archive.h archive libarchive-dev)
dcompute_find_library(Zlib::z zlib.h z zlib1g-dev)

# The frame is built in few translation units, and lightly optimised: none of it is hot.
file(GLOB frame_sources CONFIGURE_DEPENDS cli/*.cpp messages/*.cpp system/*.cpp cluster/cluster.cpp
    cluster/launcher.cpp)
add_library(dcompute_frame OBJECT ${frame_sources})
set_target_properties(dcompute_frame PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
set_source_files_properties(cli/json.cpp cli/job.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_options(dcompute_frame PRIVATE $<$<CONFIG:Release>:-O1>)
target_compile_definitions(dcompute_frame PRIVATE DCOMPUTE_VERSION="${PROJECT_VERSION}")
target_link_libraries(dcompute_frame PRIVATE
    dcompute_mpverify fmt::fmt-header-only nlohmann_json::nlohmann_json OpenMP::OpenMP_CXX ${CMAKE_DL_LIBS}
    Archive::archive Zlib::z)

file(GLOB command_sources CONFIGURE_DEPENDS batch/*.cpp commands/*.cpp)
add_library(dcompute_cli STATIC ${command_sources})
dcompute_precompile(dcompute_cli <filesystem> <fmt/format.h>)
target_compile_options(dcompute_cli PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(dcompute_cli
    PRIVATE dcompute_frame nlohmann_json::nlohmann_json Nettle::nettle PUBLIC dcompute_solver)

add_executable(dcompute main.cpp)
target_link_libraries(dcompute PRIVATE dcompute_cli)
set_target_properties(dcompute PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS dcompute)

# Each shared library costs a start about half as much as the process itself, and the C++ one more.
set(DCOMPUTE_LATE_LIBRARIES ${flint_LIBRARY} ${mpfr_LIBRARY} ${fftw3_LIBRARY} ${fftw3_threads_LIBRARY}
    ${archive_LIBRARY} ${z_LIBRARY} CACHE INTERNAL "What the program may load at its first call")
include(CheckLinkerFlag)
check_linker_flag(CXX -static-libstdc++ has_static_runtime)
if(DCOMPUTE_QUICK_START AND has_static_runtime AND NOT DCOMPUTE_SANITIZE)
    target_link_options(dcompute PRIVATE -static-libstdc++ LINKER:--as-needed
        "LINKER:--dynamic-list=${PROJECT_SOURCE_DIR}/cmake/runtime_symbols.list")
    if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
        set(script ${PROJECT_SOURCE_DIR}/cmake/LateLibraries.cmake)
        add_custom_command(OUTPUT late_stubs.cpp VERBATIM
            COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DOBJDUMP=${CMAKE_OBJDUMP}
                "-DCALLERS=$<TARGET_FILE:dcompute_engine>;$<TARGET_FILE:dcompute_mpverify>;$<TARGET_FILE:dcompute_solver>;$<TARGET_FILE:dcompute_cli>"
                "-DLIBRARIES=${DCOMPUTE_LATE_LIBRARIES}"
                -DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/late_stubs.cpp -P ${script}
            DEPENDS dcompute_cli dcompute_engine dcompute_mpverify dcompute_solver
                ${script} ${PROJECT_SOURCE_DIR}/cmake/late_stubs.cpp.in)
        target_sources(dcompute PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/late_stubs.cpp)
    endif()
endif()

# MPI is a module that only a launched program loads, so that any other starts without its libraries.
unset(DCOMPUTE_MPIEXEC CACHE)
if(DCOMPUTE_MPI)
    set(MPI_CXX_SKIP_MPICXX ON)
    find_package(MPI COMPONENTS CXX)
endif()
if(DCOMPUTE_MPI AND MPI_FOUND)
    add_library(dcompute_mpi MODULE cluster/mpi_module.cpp)
    target_include_directories(dcompute_mpi PRIVATE ${PROJECT_SOURCE_DIR})
    target_link_libraries(dcompute_mpi PRIVATE MPI::MPI_CXX)
    set_target_properties(dcompute_mpi PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
    add_dependencies(dcompute dcompute_mpi)
    install(TARGETS dcompute_mpi LIBRARY DESTINATION lib/dcompute)
    set(DCOMPUTE_MPIEXEC ${MPIEXEC_EXECUTABLE} CACHE INTERNAL "The launcher of the MPI module")
endif()

# The man page and the completion are written from the commands' own descriptions.
if(NOT CMAKE_CROSSCOMPILING)
    add_executable(dcompute_manual manual/manual.cpp)
    target_compile_options(dcompute_manual PRIVATE -O0)
    target_link_libraries(dcompute_manual PRIVATE dcompute_cli fmt::fmt-header-only)
    add_custom_command(TARGET dcompute_manual POST_BUILD
        COMMAND dcompute_manual dcompute.1 dcompute.bash BYPRODUCTS dcompute.1 dcompute.bash)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/dcompute.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/dcompute.bash
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME dcompute)
endif()
