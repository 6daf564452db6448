// The kernel for AVX-512 with IFMA, whose butterflies work on integers.
#include "engine/product/ntt/kernel/eight_lanes.hpp"
#include "engine/product/ntt/kernel/instantiate.hpp"

#if defined(__GNUC__) && !defined(__clang__)
// GCC 12 takes the intrinsics' undefined vectors for uninitialised ones.
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

namespace dcompute::detail::ntt {
namespace {

struct Ifma : EightLanes<Ifma> {
    static __m512i raw(Bits x) { return reinterpret_cast<__m512i>(x); }

    static Bits add_low(Bits sum, Bits a, Bits b) {
        return reinterpret_cast<Bits>(_mm512_madd52lo_epu64(raw(sum), raw(a), raw(b)));
    }
    static Bits add_high(Bits sum, Bits a, Bits b) {
        return reinterpret_cast<Bits>(_mm512_madd52hi_epu64(raw(sum), raw(a), raw(b)));
    }
    static Bits look_up(Bits table, Bits index) {
        return reinterpret_cast<Bits>(_mm512_permutexvar_epi64(raw(index), raw(table)));
    }
};

}  // namespace

constexpr Kernel ifma_kernel = kernel_for<Ifma>();

}  // namespace dcompute::detail::ntt
