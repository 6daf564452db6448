// The further operations of IEEE 1788 on the public Interval. All work on its exact ends.
#include "mpverify/api/access.hpp"
#include "mpverify/interval/functions.hpp"

namespace dcompute {
namespace detail {
namespace {

using Ends = Interval<Real>;

/// `operate` gets a zero of the result's precision, and the ends of operands that are not empty.
template <class Operate, class... Operands>
dcompute::Interval on_ends(Operate operate, const Operands&... operands) {
    const MpfrScope scope;
    const Real model = Real::with_precision(std::max({operands.precision_bits()...}));
    const Ends result = (operands.is_empty() || ...)
                            ? Ends::empty()
                            : operate(model, Access::value(operands, model)...);
    return Access::wrap(Ends::around(model, result), model.precision_bits());
}

template <class Measure>
double measured(const dcompute::Interval& x, mpfr_rnd_t mode, Measure measure) {
    const MpfrScope scope;
    if (x.is_empty()) return std::numeric_limits<double>::quiet_NaN();
    return mpfr_get_d(measure(ends_of(x)).get(), mode);
}

template <class Test>
bool tested(const dcompute::Interval& a, const dcompute::Interval& b, Test test) {
    const MpfrScope scope;
    return test(ends_of(a), ends_of(b));
}

bool is_strictly_below(const Real& a, const Real& b) {
    return a < b || (a == b && !directed::is_finite(a));
}

/// The least of a b + c. Zero times infinity is zero.
Real least_fused(const Real& model, const Ends& a, const Ends& b, const Real& c) {
    if (!directed::is_finite(c)) return c;
    Real least = directed::infinity;
    for (const Real& left : {a.lo, a.hi}) {
        for (const Real& right : {b.lo, b.hi}) {
            Real value = model;
            mpfr_fma(value.get(), left.get(), right.get(), c.get(), MPFR_RNDD);
            least = std::min(least, left == 0 || right == 0 ? c : value);
        }
    }
    return least;
}

Ends root_of(const Real& model, const Ends& x, std::uint64_t degree) {
    const Ends inside = degree % 2 == 0 ? in_domain(Operation::sqrt, x) : x;
    if (inside.is_empty()) return Ends::empty();
    Ends root(model);
    mpfr_rootn_ui(root.lo.get(), inside.lo.get(), degree, MPFR_RNDD);
    mpfr_rootn_ui(root.hi.get(), inside.hi.get(), degree, MPFR_RNDU);
    return root;
}

}  // namespace

dcompute::Interval interval_floor(const dcompute::Interval& x) {
    return on_ends(
        [](const Real&, const Ends& a) {
            return Ends(directed::call(mpfr_rint_floor, a.lo, Toward::down),
                        directed::call(mpfr_rint_floor, a.hi, Toward::up));
        },
        x);
}

dcompute::Interval interval_min(const dcompute::Interval& a, const dcompute::Interval& b) {
    return on_ends([](const Real&, const Ends& x,
                      const Ends& y) { return Ends(std::min(x.lo, y.lo), std::min(x.hi, y.hi)); },
                   a, b);
}

dcompute::Interval interval_hypot(const dcompute::Interval& a, const dcompute::Interval& b) {
    return on_ends(
        [](const Real&, const Ends& x, const Ends& y) {
            return Ends(directed::call(mpfr_hypot, x.mignitude(), y.mignitude(), Toward::down),
                        directed::call(mpfr_hypot, x.magnitude(), y.magnitude(), Toward::up));
        },
        a, b);
}

dcompute::Interval interval_fma(const dcompute::Interval& a, const dcompute::Interval& b,
                                const dcompute::Interval& c) {
    return on_ends(
        [](const Real& model, const Ends& x, const Ends& y, const Ends& z) {
            return Ends(least_fused(model, x, y, z.lo), -least_fused(model, -x, y, -z.hi));
        },
        a, b, c);
}

dcompute::Interval interval_pown(const dcompute::Interval& x, std::int64_t n) {
    return on_ends(
        [&](const Real&, const Ends& base) {
            Real exponent = Real::with_precision(limb_bits);
            mpfr_set_si(exponent.get(), n, MPFR_RNDN);
            return whole_power(base, exponent);
        },
        x);
}

dcompute::Interval interval_rootn(const dcompute::Interval& x, std::int64_t n) {
    if (n == 0) throw InputError("a root's degree cannot be 0");
    return on_ends(
        [&](const Real& model, const Ends& a) {
            if (n > 0) return root_of(model, a, n);
            // The result is exact only for a power of two, and then so is the root.
            const Real fine = Real::with_precision(2 * (model.precision_bits() + limb_bits));
            return 1 / root_of(fine, a, -static_cast<std::uint64_t>(n));
        },
        x);
}

}  // namespace detail

using detail::Ends;
using detail::is_strictly_below;
using detail::measured;
using detail::tested;

double Interval::mid() const {
    const double middle = measured(*this, MPFR_RNDN, [](const Ends& x) {
        // The sum of any two doubles fits.
        constexpr std::int64_t sum_bits = 2200;
        const std::int64_t bits = x.lo.precision_bits() + sum_bits;
        return x.lo == -x.hi ? detail::Real()
                             : x.lo.rounded(bits, detail::Toward::up) / 2 + x.hi / 2;
    });
    return std::clamp(middle, std::numeric_limits<double>::lowest(),
                      std::numeric_limits<double>::max());
}

double Interval::width() const {
    return measured(*this, MPFR_RNDU, [](const Ends& x) {
        return Ends(x.lo.rounded(x.lo.precision_bits() + detail::limb_bits, detail::Toward::down),
                    x.hi)
            .width();
    });
}

double Interval::magnitude() const {
    return std::abs(measured(*this, MPFR_RNDU, std::mem_fn(&Ends::magnitude)));
}

double Interval::mignitude() const {
    return measured(*this, MPFR_RNDD, std::mem_fn(&Ends::mignitude));
}

bool Interval::equals(const Interval& other) const {
    return contains(other) && other.contains(*this);
}

bool Interval::is_disjoint_from(const Interval& other) const {
    return strictly_precedes(other) || other.strictly_precedes(*this);
}

bool Interval::is_interior_to(const Interval& other) const {
    if (is_empty() || other.is_empty()) return is_empty();
    return tested(*this, other, [](const Ends& a, const Ends& b) {
        return is_strictly_below(b.lo, a.lo) && is_strictly_below(a.hi, b.hi);
    });
}

bool Interval::is_less(const Interval& other) const {
    if (is_empty() || other.is_empty()) return is_empty() && other.is_empty();
    return tested(*this, other,
                  [](const Ends& a, const Ends& b) { return a.lo <= b.lo && a.hi <= b.hi; });
}

bool Interval::is_strictly_less(const Interval& other) const {
    if (is_empty() || other.is_empty()) return is_empty() && other.is_empty();
    return tested(*this, other, [](const Ends& a, const Ends& b) {
        return is_strictly_below(a.lo, b.lo) && is_strictly_below(a.hi, b.hi);
    });
}

bool Interval::precedes(const Interval& other) const {
    return is_empty() || other.is_empty() ||
           tested(*this, other, [](const Ends& a, const Ends& b) { return a.hi <= b.lo; });
}

bool Interval::strictly_precedes(const Interval& other) const {
    return is_empty() || other.is_empty() ||
           tested(*this, other, [](const Ends& a, const Ends& b) { return a.hi < b.lo; });
}

}  // namespace dcompute
