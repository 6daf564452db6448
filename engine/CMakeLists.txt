dcompute_glob_sources(sources)
list(FILTER sources EXCLUDE REGEX "(^|/)(ntt|fft|ifma)/kernel_")
add_library(dcompute_engine STATIC ${sources})
dcompute_precompile(dcompute_engine)
target_include_directories(dcompute_engine PUBLIC
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR};${CMAKE_CURRENT_SOURCE_DIR}/include>")
target_link_libraries(dcompute_engine PUBLIC GMP::gmp PRIVATE OpenMP::OpenMP_CXX)
target_link_libraries(dcompute_engine PRIVATE FFTW::threads FFTW::fftw)

# A kernel is optimised in every build type, so that it shares no inline function with other files.
function(dcompute_add_kernel name)
    file(GLOB_RECURSE kernel CONFIGURE_DEPENDS kernel_${name}.cpp product/${name}/kernel_*.cpp)
    target_sources(dcompute_engine PRIVATE ${kernel})
    set_source_files_properties(${kernel} PROPERTIES
        COMPILE_OPTIONS "-O3;-Wno-psabi;${ARGN}" SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)
endfunction()

dcompute_add_kernel(portable -O1)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    dcompute_add_kernel(avx2 -mavx2 -mfma)
    dcompute_add_kernel(avx512 -mavx512f -mavx512dq -mavx512bw -mfma)
    dcompute_add_kernel(ifma -mavx512f -mavx512dq -mavx512bw -mavx512ifma -mavx512vbmi)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
    dcompute_add_kernel(neon)
endif()
