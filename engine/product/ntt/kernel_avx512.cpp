// The kernel for AVX-512 F, DQ and BW.
#include "engine/product/ntt/kernel/eight_lanes.hpp"
#include "engine/product/ntt/kernel/instantiate.hpp"

namespace dcompute::detail::ntt {
namespace {

struct Avx512 : EightLanes<Avx512> {};

}  // namespace

constexpr Kernel avx512_kernel = kernel_for<Avx512>();

}  // namespace dcompute::detail::ntt
