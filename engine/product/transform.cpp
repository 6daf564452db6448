#include "engine/product/transform.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/product/fft/kernel.hpp"

namespace dcompute::detail {
namespace {

bool suits_fft(const Factor& factor) {
    return factor.limbs.size() >= fft::min_factor_limbs && factor.shift_bits >= 0;
}

ntt::Demand demand_of(const Context& context, Limbs x, std::int64_t reach_bits, int factors) {
    return {reach_bits, bits_in_limbs(x.size() + 2), factors, 1, context.threads};
}

}  // namespace

void convolve(const Context& context, const ntt::Demand& demand, double mean_bits,
              std::span<const Factor> factors, std::span<const Sum> sums) {
    context.check_stop();
    const std::optional<fft::Shape> shape = fft::choose_shape(
        context, {demand.reach_bits, mean_bits, std::max(demand.factors, demand.sums)});
    if (shape && std::ranges::all_of(factors, suits_fft) &&
        fft::convolve(context, *shape, factors, sums))
        return;
    ntt::convolve(context, ntt::choose_shape(demand), factors, sums);
}

Spectrum::Spectrum(const Context& context, Limbs x, std::int64_t reach_bits) : limbs_(x) {
    const double mean_bits =
        std::sqrt(static_cast<double>(bits_in_limbs(x.size())) * static_cast<double>(reach_bits));
    if (const auto shape = fft::choose_shape(context, {reach_bits, mean_bits});
        shape && suits_fft({x})) {
        capacity_bits_ = shape->capacity_bits();
        values_ = fft::transform(context, *shape, x);
        return;
    }
    const ntt::Shape shape = ntt::choose_shape(demand_of(context, x, reach_bits, 1));
    capacity_bits_ = shape.capacity_bits();
    values_ = ntt::transform(context, shape, x);
}

bool Spectrum::serves(const Context& context) const {
    const auto* exact = std::get_if<ntt::Spectrum>(&values_);
    return exact != nullptr ? exact->instruction_set == context.instruction_set
                            : fft::length_limit(context) != 0;
}

void Spectrum::multiply_window(const Context& context, MutableLimbs out, std::size_t first_limb,
                               Factor other) const {
    context.check_stop();
    const Term term{0, 1};
    const Sum sum{out, first_limb, {&term, 1}};
    if (const auto* exact = std::get_if<ntt::Spectrum>(&values_)) {
        return ntt::convolve(context, exact->shape, {&other, 1}, {&sum, 1}, exact);
    }
    const auto& kept = std::get<fft::Spectrum>(values_);
    if (suits_fft(other) && fft::convolve(context, kept.shape, {&other, 1}, {&sum, 1}, &kept))
        return;
    ntt::convolve(context, ntt::choose_shape(demand_of(context, limbs_, capacity_bits_, 2)),
                  std::array{other, Factor{limbs_}}, {&sum, 1});
}

}  // namespace dcompute::detail
