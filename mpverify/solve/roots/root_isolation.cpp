#include "mpverify/solve/roots/root_isolation.hpp"

#include <algorithm>

#include "engine/runtime/parallel.hpp"
#include "mpverify/solve/roots/bernstein.hpp"
#include "mpverify/solve/roots/samples.hpp"

namespace dcompute::detail {
namespace {

/// The coefficients are made again when their errors come this near to the values at the ends.
constexpr std::int64_t least_margin_bits = 40;
constexpr std::int64_t fresh_margin_bits = 160;
constexpr std::int64_t min_jump_bits = 3;

/// An open interval, whose width is a power of two.
struct Part {
    /// The first and the last are its ends.
    Samples samples;
    std::optional<Bernstein> form{};
    /// Of the part that it was cut from.
    std::int64_t outer_variations = 0;
    /// By so many bits the next jump tries to narrow it.
    std::int64_t jump_bits = 4;

    [[nodiscard]] const Sample& low() const { return samples.front(); }
    [[nodiscard]] const Sample& high() const { return samples.back(); }
    [[nodiscard]] std::int64_t width_bits() const {
        return exact_arithmetic().subtract(high().x, low().x).top_bits() - 1;
    }
};

/// What becomes of a part.
struct Outcome {
    std::vector<Bracket> roots;
    std::vector<Part> parts;
};

class Descartes {
public:
    Descartes(const Context& context, const RootPolynomial& f) : context_(context), f_(f) {}

    [[nodiscard]] Outcome examine(Part part) const {
        const auto [least, most] = variations(part);
        const std::int64_t seen = count_seen_roots(part.samples);
        if (most <= seen) return {seen_roots(part.samples), {}};
        // It hides beside an end that is a root too.
        if (least == 1 && most == 1) return {{{part.low(), part.high()}}, {}};
        Outcome outcome;
        if (std::exchange(part.outer_variations, most) == least && least == most) {
            if (auto narrow = jump(part, most)) {
                outcome.parts.push_back(*std::move(narrow));
                return outcome;
            }
        }
        const Ball middle = halfway(part.low().x, part.high().x);
        Part lower = within(part, part.low().x, middle);
        if (lower.high().value.is_zero()) outcome.roots.emplace_back(lower.high(), lower.high());
        Part upper = within(part, middle, part.high().x);
        upper.form = part.form->split(context_);
        lower.form = std::move(part.form);
        outcome.parts.push_back(std::move(upper));
        outcome.parts.push_back(std::move(lower));
        return outcome;
    }

private:
    static std::int64_t least_value_bits(std::span<const Sample> samples) {
        std::int64_t least = INT64_MAX;
        for (const Sample& sample : samples) {
            if (!sample.value.is_zero()) least = std::min(least, sample.value.top_bits());
        }
        return least;
    }

    Bernstein::Variations variations(Part& part) const {
        const std::int64_t end_bits = least_value_bits(std::array{part.low(), part.high()});
        if (!part.form || part.form->error_bits() + least_margin_bits > end_bits) {
            const std::int64_t bits = least_value_bits(part.samples);
            part.form.emplace(context_, f_.exact, part.low().x, part.width_bits(),
                              (bits == INT64_MAX ? 0 : bits) - fresh_margin_bits);
        }
        return part.form->variations(part.low().value.sign(), part.high().value.sign());
    }

    /// The place of a point among the samples, to which it is added if it is new.
    std::ptrdiff_t place_of(Samples& samples, const Ball& x) const {
        auto place = std::ranges::lower_bound(samples, x, is_below, &Sample::x);
        if (is_below(x, place->x)) {
            const std::int64_t lost_bits = std::max(place[-1].lost_bits, place->lost_bits);
            place = samples.insert(
                place, sample_at(context_, f_.value, x, sample_accuracy_bits, lost_bits));
        }
        return place - samples.begin();
    }

    Part within(Part& part, const Ball& low, const Ball& high) const {
        const std::ptrdiff_t first = place_of(part.samples, low);
        const std::ptrdiff_t last = place_of(part.samples, high);
        return {{part.samples.begin() + first, part.samples.begin() + last + 1},
                {},
                part.outer_variations,
                part.jump_bits};
    }

    /// Beside a cluster of roots, f / f' is nearly a line through it. A narrow part around that
    /// zero stands for the whole one if it has all of its variations.
    std::optional<Part> jump(Part& part, std::int64_t whole_variations) const {
        const Arithmetic at{context_, part.jump_bits + 2 * sample_accuracy_bits};
        const std::int64_t lost_bits = std::max(part.low().lost_bits, part.high().lost_bits);
        const auto step_at = [&](const Ball& x) {
            return at.divide(sample_at(context_, f_.value, x, at.precision_bits, lost_bits).value,
                             sample_at(context_, f_.slope, x, at.precision_bits, lost_bits).value);
        };
        const Ball first = step_at(part.low().x);
        const Ball last = step_at(part.high().x);
        const Ball share = at.divide(first, at.subtract(first, last));
        // A point that is not next to the zero shows how straight the line is.
        const bool is_lower = share.to_double() < 0.5;
        const Ball& far_end = is_lower ? part.high().x : part.low().x;
        const Ball probe = step_at(halfway(halfway(part.low().x, part.high().x), far_end));
        const Ball expected =
            at.add(scaled(at.add(first, last), -2), scaled(is_lower ? last : first, -1));
        const Ball bend = at.divide(at.subtract(probe, expected), at.subtract(first, last));
        const std::int64_t bits = std::min(part.jump_bits, -bend.upper_bound().top_bits() - 2);
        if (bits < min_jump_bits || share.upper_bound() > Magnitude::above(2)) return std::nullopt;

        const Integer cells = shifted(1, bits);
        const Integer cell =
            std::clamp(nearest_whole(scaled(share, bits)).mantissa(), Integer(1), cells - 1);
        const auto point = [&](const Integer& index) {
            return exact_arithmetic().add(part.low().x, Ball(index, part.width_bits() - bits));
        };
        Part narrow = within(part, point(cell - 1), point(cell + 1));
        if (variations(narrow).least >= whole_variations) {
            narrow.jump_bits = 2 * bits;
            return narrow;
        }
        part.jump_bits = std::max(bits / 2, min_jump_bits);
        return std::nullopt;
    }

    Context context_;
    const RootPolynomial& f_;
};

/// In ascending order. The polynomial is not zero at 0.
std::vector<Bracket> positive_roots(const Context& context, const RootPolynomial& f) {
    const std::int64_t most = count_variations(
        f.exact->length, [&](std::int64_t i) { return fmpz_sgn(f.exact->coeffs + i); });
    if (most == 0) return {};
    Samples samples = sample_positive_axis(context, f, most);
    if (count_seen_roots(samples) == most) return seen_roots(samples);

    const Descartes descartes(context.with_threads(1), f);
    std::vector<Bracket> roots;
    for (std::vector<Part> open{{std::move(samples)}}; !open.empty();) {
        context.advance(0);
        std::vector<Outcome> outcomes(std::min<std::size_t>(open.size(), 4 * context.threads));
        const std::size_t first = open.size() - outcomes.size();
        parallel_for(context.threads, outcomes.size(), [&](std::size_t i) {
            outcomes[i] = descartes.examine(std::move(open[first + i]));
        });
        open.resize(first);
        for (Outcome& outcome : outcomes) {
            std::ranges::move(outcome.roots, std::back_inserter(roots));
            std::ranges::move(outcome.parts, std::back_inserter(open));
        }
    }
    std::ranges::sort(roots, [](const Bracket& a, const Bracket& b) {
        return is_below(halfway(a.first.x, a.second.x), halfway(b.first.x, b.second.x));
    });
    return roots;
}

}  // namespace

std::vector<RealRoot> isolate_by_descartes(const Context& context, const ZPoly& f) {
    const bool has_zero = fmpz_is_zero(f->coeffs) != 0;
    ZPoly rest;
    fmpz_poly_shift_right(rest, f, has_zero ? 1 : 0);
    const auto shared = std::make_shared<const RootPolynomial>(rest);
    const std::vector<Bracket> positive = positive_roots(context, *shared);
    const bool is_even = common_exponent(rest) % 2 == 0;

    std::vector<RealRoot> roots;
    for (auto [low, high] :
         is_even ? positive : positive_roots(context, RootPolynomial(mirrored(rest)))) {
        low.x.negate();
        high.x.negate();
        roots.emplace_back(context, shared, std::move(high), std::move(low));
    }
    std::ranges::reverse(roots);
    if (has_zero) roots.emplace_back(context, shared, Sample(), Sample());
    for (const auto& [low, high] : positive) roots.emplace_back(context, shared, low, high);
    return roots;
}

}  // namespace dcompute::detail
