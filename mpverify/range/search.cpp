#include "mpverify/range/search.hpp"

#include "mpverify/range/descent.hpp"

namespace dcompute::detail {
namespace {

/// A lone end that may be zero has no size for the tolerance to be relative to.
constexpr int powers_of_tolerance_at_zero = 5;

/// One end of a sum's range is the sum of those of its summands.
template <class T>
class SumDescent {
public:
    SumDescent(std::span<const Prepared<T>> prepared, SumSearch& search,
               const AffineOptions& affine, RangeEnd end)
        : search_(search), end_(end), is_stuck_(prepared.size()) {
        descents_.reserve(prepared.size());
        for (std::size_t i = 0; i < prepared.size(); ++i)
            descents_.emplace_back(prepared[i], search.summands[i], affine, end);
    }

    [[nodiscard]] T bound() const { return sum(&Descent<T>::bound, Toward::down); }
    [[nodiscard]] T attained() const { return sum(&Descent<T>::attained, Toward::up); }

    /// The end is at least this large. One without a bound has no size.
    [[nodiscard]] T size() const {
        return directed::is_finite(bound()) ? Interval<T>(bound(), attained()).mignitude() : T(0);
    }

    /// Some value is at least this.
    [[nodiscard]] T highest() const { return sum(&Descent<T>::highest, Toward::down); }

    /// On the summand that is least known. Returns false if that needs more precision.
    bool step() {
        const std::size_t i =
            std::ranges::max_element(descents_, {}, &Descent<T>::gap) - descents_.begin();
        if (is_stuck_[i]) return false;
        is_stuck_[i] = !descents_[i].step();
        search_.boxes += 2;
        return true;
    }

    void report() const {
        for (const Descent<T>& descent : descents_) descent.report();
        record(search_.found, end_, bound(), attained());
    }

private:
    /// Plus infinity stands for no value, so it beats minus infinity.
    template <class Member>
    [[nodiscard]] T sum(Member member, Toward way) const {
        T total{};
        for (const Descent<T>& descent : descents_) {
            T term = (descent.*member)();
            if (term == directed::infinity || total == directed::infinity)
                return directed::infinity;
            total = directed::add(total, term, way);
        }
        return total;
    }

    SumSearch& search_;
    RangeEnd end_;
    std::vector<Descent<T>> descents_;
    std::vector<bool> is_stuck_;
};

template <class T>
SearchEnd search_with(const T& model, SumSearch& search, const RangeOptions& options) {
    std::vector<Prepared<T>> prepared;
    prepared.reserve(search.summands.size());
    for (const Summand& summand : search.summands) prepared.push_back(summand.task.prepare(model));
    std::vector<SumDescent<T>> ends;
    for (const RangeEnd end : {RangeEnd::least, RangeEnd::greatest}) {
        if (options.only.value_or(end) == end)
            ends.emplace_back(prepared, search, options.affine, end);
    }
    const T relative = directed::narrowed(model, options.tolerance, Toward::down);
    const auto allowed_gap = [&] {
        const T size = std::max(ends.front().size(), ends.back().size());
        const bool is_alone = options.only || std::ranges::count(ends, -directed::infinity,
                                                                 &SumDescent<T>::attained) != 0;
        if (!is_alone || size != 0) return directed::multiply(size, relative, Toward::down);
        T gap = std::clamp(std::max(ends.front().highest(), ends.back().highest()), T(0), T(1));
        for (int i = 0; i < powers_of_tolerance_at_zero; ++i)
            gap = directed::multiply(gap, std::min(relative, T(1)), Toward::down);
        return gap;
    };
    std::optional<SearchEnd> outcome;
    while (!outcome) {
        const T gap = allowed_gap();
        outcome = SearchEnd::within_tolerance;
        for (SumDescent<T>& end : ends) {
            const T reached = gap_between(end.bound(), end.attained());
            if (directed::is_finite(reached) && reached <= gap) continue;
            if (search.boxes >= options.max_boxes) {
                outcome = SearchEnd::out_of_work;
                break;
            }
            if (end.step()) {
                outcome.reset();
            } else if (outcome) {
                outcome = SearchEnd::needs_precision;
            }
        }
    }
    for (const SumDescent<T>& end : ends) end.report();
    return *outcome;
}

}  // namespace

SearchEnd search_range(SumSearch& search, const RangeOptions& options) {
    return at_precision(options.precision_bits,
                        [&](const auto& model) { return search_with(model, search, options); });
}

}  // namespace dcompute::detail
