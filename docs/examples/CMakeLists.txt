# Builds the examples against an installed dcompute. Each one's output is in the .out file beside it.
cmake_minimum_required(VERSION 3.20)
project(dcompute_examples LANGUAGES C CXX)

if(NOT TARGET dcompute::dcompute)
    find_package(dcompute 1.0 REQUIRED)
endif()

foreach(example digits balls ranges)
    add_executable(${example} ${example}.cpp)
    target_link_libraries(${example} PRIVATE dcompute::dcompute)
endforeach()

add_executable(equations equations.cpp)
target_link_libraries(equations PRIVATE dcompute::solve)

add_executable(replace_mpfr replace_mpfr.c)
target_link_libraries(replace_mpfr PRIVATE dcompute::shared)
