#include "mpverify/solve/roots/complex_roots.hpp"

namespace dcompute::detail {

ComplexRoot::ComplexRoot(std::shared_ptr<const RootPolynomial> f, const ComplexBall& centre,
                         Magnitude radius, std::int64_t lost_bits)
    : f_(std::move(f)),
      first_centre_(centre),
      first_radius_(radius),
      centre_(centre),
      radius_(radius),
      lost_bits_(lost_bits) {}

std::int64_t ComplexRoot::telling_bits() const {
    const std::int64_t size_bits = first_centre_.lower_bound().top_bits();
    if (!first_radius_.is_zero()) return size_bits - first_radius_.top_bits();
    return first_centre_.re.mantissa().bits() + first_centre_.im.mantissa().bits();
}

ComplexBall ComplexRoot::enclose(const Context& context, std::int64_t bits) {
    // A disc is the degree times as wide as the error of its centre.
    constexpr std::int64_t guard_bits = 32;
    const std::int64_t size_bits = first_centre_.lower_bound().top_bits();
    const auto known_bits = [&] { return size_bits - radius_.top_bits(); };
    for (ComplexBall z = centre_; !radius_.is_zero() && known_bits() <= bits;) {
        context.check_stop();
        // The disc around z is about the error of the step before, so z has twice those bits.
        const std::int64_t next_bits =
            std::min(4 * std::max<std::int64_t>(known_bits(), 8), bits) + guard_bits;
        const Arithmetic at{context, next_bits + lost_bits_};
        const ComplexBall step =
            divide(at.with_precision(next_bits), f_->value(at, z), f_->slope(at, z));
        const Magnitude radius = disc_radius(*f_, step);
        const bool is_same_root = subtract(at, z, first_centre_).upper_bound() + radius <=
                                  first_radius_ * Magnitude::below(isolation_ratio);
        if (!is_same_root || radius > radius_) lost_bits_ *= 2;
        if (!is_same_root) {
            z = centre_;
            continue;
        }
        centre_ = z;
        radius_ = radius;
        if (!step.has_accuracy(2) && !radius_.is_zero() && known_bits() <= bits)
            lost_bits_ += lost_bits_ / 2;
        z = cut_to_unit(subtract(at, z, step.midpoint()), size_bits - next_bits);
    }
    return {widened(centre_.re, radius_), widened(centre_.im, radius_)};
}

}  // namespace dcompute::detail
