#include "mpverify/solve/roots/sturm.hpp"

namespace dcompute::detail {

SturmSequence::SturmSequence(const ZPoly& f) : sequence_{f, derivative_of(f)} {
    while (degree_of(sequence_.back()) > 0) {
        // lead^power times the remainder; any positive multiple of its negative will do.
        const ZPoly& divisor = sequence_.back();
        ZPoly rest;
        ulong power = 0;
        fmpz_poly_pseudo_rem(rest, &power, sequence_[sequence_.size() - 2], divisor);
        Fmpz content;
        fmpz_poly_content(content, rest);
        if (fmpz_sgn(fmpz_poly_lead(divisor)) > 0 || power % 2 == 0) fmpz_neg(content, content);
        fmpz_poly_scalar_divexact_fmpz(rest, rest, content);
        sequence_.push_back(std::move(rest));
    }
}

std::int64_t SturmSequence::variations(const mpq_class& x) const {
    return count_variations(std::ssize(sequence_),
                            [&](std::int64_t i) { return sign_at(sequence_[i], x); });
}

std::vector<RealRoot> SturmSequence::isolate(const Context& context) const {
    const auto shared = std::make_shared<const RootPolynomial>(sequence_[0]);
    struct Point {
        Ball x;
        std::int64_t variations;
    };
    const auto point = [&](const Ball& x) { return Point{x, variations(to_mpq(x))}; };
    const Ball bound = scaled(1, root_bound_bits(sequence_[0]));
    std::vector<RealRoot> roots;
    Point low = point(-bound);
    for (std::vector<Point> highs{point(bound), point(0)}; !highs.empty();) {
        context.advance(0);
        const Point high = highs.back();
        const std::int64_t count = low.variations - high.variations;
        if (count > 1) {
            highs.push_back(point(halfway(low.x, high.x)));
            continue;
        }
        if (count == 1) {
            const Sample end = sample_at(context, shared->value, high.x, 1);
            roots.emplace_back(
                context, shared,
                end.value.is_zero() ? end : sample_at(context, shared->value, low.x, 1), end);
        }
        low = high;
        highs.pop_back();
    }
    return roots;
}

}  // namespace dcompute::detail
