#include "mpverify/interval/point_values.hpp"

#include <vector>

namespace dcompute::detail {

Interval<Real> value_at(MpfrUnary f, const Real& x) {
    Interval<Real> value(Real::with_precision(x.precision_bits()));
    const bool is_exact = f(value.lo.get(), x.get(), MPFR_RNDD) == 0;
    mpfr_set(value.hi.get(), value.lo.get(), MPFR_RNDU);
    if (!is_exact) mpfr_nextabove(value.hi.get());
    return value;
}

Interval<double> value_at(MpfrUnary f, double x) {
    constexpr int index_bits = 12;
    struct Entry {
        MpfrUnary f = nullptr;
        std::uint64_t x_bits = 0;
        Interval<double> value;
    };
    thread_local std::vector<Entry> recent(std::size_t{1} << index_bits);
    const auto x_bits = std::bit_cast<std::uint64_t>(x);
    const std::uint64_t mixed = (x_bits ^ x_bits >> 32) + std::bit_cast<std::uintptr_t>(f);
    Entry& entry = recent[mixed * 0x9e37'79b9'7f4a'7c15 >> (64 - index_bits)];
    if (entry.f != f || entry.x_bits != x_bits)
        entry = {f, x_bits, Interval<double>::around(x, value_at(f, directed::to_real(x)))};
    return entry.value;
}

}  // namespace dcompute::detail
