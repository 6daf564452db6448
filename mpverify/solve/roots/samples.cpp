#include "mpverify/solve/roots/samples.hpp"

#include "engine/runtime/parallel.hpp"

namespace dcompute::detail {
namespace {

/// Whether sample i is a root, or else has one just before it. The last is none.
bool shows_root(const Samples& samples, std::size_t i) {
    if (samples[i].value.is_zero()) return i + 1 < samples.size();
    return samples[i].value.sign() == -samples[i - 1].value.sign();
}

void evaluate(const Context& context, const RootPolynomial& f, Samples& samples) {
    constexpr std::int64_t steps_a_task = 2000;
    parallel_ranges(context.threads, samples.size(), 1 + steps_a_task / f.exact->length,
                    [&](std::size_t begin, std::size_t end) {
                        for (Sample& sample : std::span(samples).subspan(begin, end - begin)) {
                            sample = sample_at(context, f.value, std::move(sample.x),
                                               sample_accuracy_bits, sample.lost_bits);
                        }
                    });
}

/// Puts a sample into each gap that has two roots or more within so many gaps of it.
void refine(const Context& context, const RootPolynomial& f, Samples& samples, std::size_t reach) {
    std::vector<std::int64_t> seen{0};
    for (std::size_t i = 1; i < samples.size(); ++i)
        seen.push_back(seen.back() + shows_root(samples, i));
    Samples added;
    std::vector<std::size_t> places;
    for (std::size_t i = 2; i < samples.size(); ++i) {
        if (seen[std::min(i + reach, seen.size() - 1)] - seen[i - 1 - std::min(i - 1, reach)] < 2)
            continue;
        const Sample& low = samples[i - 1];
        const Sample& high = samples[i];
        const bool is_wide = high.x.top_bits() - low.x.top_bits() >= 2;
        added.push_back({is_wide ? scaled(1, (low.x.top_bits() + high.x.top_bits() - 2) >> 1)
                                 : halfway(low.x, high.x),
                         {},
                         std::max(low.lost_bits, high.lost_bits)});
        places.push_back(i);
    }
    evaluate(context, f, added);
    Samples all;
    all.reserve(samples.size() + added.size());
    for (std::size_t i = 0, next = 0; i < samples.size(); ++i) {
        if (next < places.size() && places[next] == i) all.push_back(std::move(added[next++]));
        all.push_back(std::move(samples[i]));
    }
    samples = std::move(all);
}

}  // namespace

std::int64_t count_seen_roots(const Samples& samples) {
    std::int64_t count = 0;
    for (std::size_t i = 1; i < samples.size(); ++i) count += shows_root(samples, i);
    return count;
}

std::vector<Bracket> seen_roots(const Samples& samples) {
    std::vector<Bracket> roots;
    for (std::size_t i = 1; i < samples.size(); ++i) {
        if (shows_root(samples, i))
            roots.emplace_back(samples[samples[i].value.is_zero() ? i : i - 1], samples[i]);
    }
    return roots;
}

Samples sample_positive_axis(const Context& context, const RootPolynomial& f,
                             std::int64_t most_roots) {
    constexpr std::size_t max_samples_a_root = 24;
    constexpr std::array<std::size_t, 4> reaches{2, 3, 8, 64};
    ZPoly reversed;
    fmpz_poly_reverse(reversed, f.exact, f.exact->length);
    const std::int64_t top = root_bound_bits(f.exact);
    const std::int64_t bottom = std::min(-root_bound_bits(reversed), top);
    const std::int64_t step = 1 + (top - bottom) / (4 * most_roots + 8);
    Samples samples(1);
    for (std::int64_t bits = bottom; bits < top; bits += step)
        samples.push_back({scaled(1, bits), {}});
    samples.push_back({scaled(1, top), {}});
    evaluate(context, f, samples);

    const std::size_t first_count = samples.size();
    std::int64_t seen = count_seen_roots(samples);
    for (std::size_t stalls = 0; seen < most_roots && stalls < reaches.size() &&
                                 samples.size() <= first_count + max_samples_a_root * seen;) {
        context.advance(0);
        refine(context, f, samples, reaches.at(stalls));
        const std::int64_t before = std::exchange(seen, count_seen_roots(samples));
        stalls = seen > before ? 0 : stalls + 1;
    }
    return samples;
}

}  // namespace dcompute::detail
