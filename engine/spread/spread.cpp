#include "engine/spread/spread.hpp"

#include <omp.h>

#include <atomic>
#include <numeric>

namespace dcompute::detail {
namespace {

/// Passes the progress on. The leader counts the terms of all ranks at once.
class PartMonitor final : public Monitor {
public:
    explicit PartMonitor(const Context& outer) : outer_(outer) {}

    void begin_phase(std::string_view /*name*/, double /*share*/) override {}
    void advance(double fraction) override { outer_.advance(fraction); }
    void count_terms(std::uint64_t computed, std::uint64_t reused) override {
        computed_terms += computed;
        reused_terms += reused;
    }

    std::atomic<std::uint64_t> computed_terms = 0;
    std::atomic<std::uint64_t> reused_terms = 0;

private:
    const Context& outer_;
};

}  // namespace

bool can_spread(const Context& context, TermRange range, std::uint64_t task_terms) {
    // The leader's threads would only wait for each other's batches.
    return far::ranks_of(context.home) > 1 && range.size() > task_terms && omp_in_parallel() == 0;
}

far::Message run_parts(const Context& context, far::Home& home, far::Message& order,
                       MakePart make) {
    const auto cuts = order.take_all<std::uint64_t>();
    const auto share = order.take<double>();
    const std::vector<Ball> parameters = fetch_balls(home, order);
    PartMonitor monitor(context);
    Context own = context;
    own.monitor = &monitor;
    std::vector<Ball> balls;
    if (const std::size_t part = home.rank(); part + 1 < cuts.size()) {
        balls = make(own, parameters, {cuts[part], cuts[part + 1]}, share);
    }
    far::Message reply;
    deal_balls(home, std::move(balls), reply);
    for (const std::uint64_t own_terms :
         {monitor.computed_terms.load(), monitor.reused_terms.load()}) {
        const std::vector<std::uint64_t> terms = far::gather(home, std::vector{own_terms});
        reply.put(std::reduce(terms.begin(), terms.end()));
    }
    return reply;
}

std::vector<Ball> Batch::take(std::size_t part) {
    const std::size_t count = balls.size() / (cuts.size() - 1);
    std::vector<Ball> own;
    for (DealtBall& ball : std::span(balls).subspan(part * count, count)) {
        own.push_back(std::move(ball).take());
    }
    return own;
}

std::vector<std::uint64_t> even_cuts(const Spread& spread, TermRange range, int ranks) {
    constexpr std::uint64_t samples_a_part = 256;
    const std::uint64_t all_grains = ceil_div(range.size(), spread.grain);
    const std::uint64_t step = ceil_div(all_grains, samples_a_part * ranks) * spread.grain;
    const std::uint64_t steps = ceil_div(range.size(), step);
    const auto parts = std::min<std::uint64_t>(steps, ranks);
    std::vector<double> costs{0};
    for (std::uint64_t begin = range.begin; begin < range.end; begin += step) {
        const TermRange piece{begin, std::min(begin + step, range.end)};
        costs.push_back(costs.back() + static_cast<double>(piece.size()) *
                                           spread.term_cost(piece.middle(), range.size() / parts));
    }
    std::vector<std::uint64_t> cuts{range.begin};
    for (std::uint64_t part = 1, at = 1; part < parts; ++part, ++at) {
        const double goal = costs.back() * static_cast<double>(part) / static_cast<double>(parts);
        while (at + parts - part < steps && costs[at] + costs[at + 1] < 2 * goal) ++at;
        cuts.push_back(range.begin + at * step);
    }
    cuts.push_back(range.end);
    return cuts;
}

Batch run_batch(const Context& context, const Spread& spread, TermRange range, double share) {
    Batch batch;
    batch.cuts = even_cuts(spread, range, context.home->ranks());
    far::Message order;
    put_balls(order.put_all(batch.cuts).put(share), spread.parameters);
    far::Message reply = context.home->run(context, *spread.routine, std::move(order));
    batch.balls = take_balls(reply);
    batch.computed_terms = reply.take<std::uint64_t>();
    batch.reused_terms = reply.take<std::uint64_t>();
    return batch;
}

}  // namespace dcompute::detail
