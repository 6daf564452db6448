# find_package(dcompute) gives the targets dcompute::dcompute, dcompute::solve and dcompute::shared.
include(${CMAKE_CURRENT_LIST_DIR}/Dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/dcomputeTargets.cmake)
