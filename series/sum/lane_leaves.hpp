// Eight adjacent leaves of a series at once, where the processor has IFMA.
#pragma once

#include <optional>
#include <vector>

#include "engine/product/ifma/horner.hpp"
#include "engine/tournament.hpp"
#include "series/sum/series.hpp"

namespace dcompute::detail {

class LaneLeaves {
public:
    static constexpr std::size_t count = ifma::runs;
    using Blocks = std::array<SeriesBlock, count>;

    /// For terms up to `last`. Nothing if the context forbids it, or if the values are too long.
    static std::optional<LaneLeaves> make(const Context& context, const Series& series,
                                          std::uint64_t last);

    /// What `sum_leaf` gives for equal parts of the range. Nothing if there are none or they are
    /// too long, if a polynomial lacks the sign that it has in the end, or if Q has a zero.
    [[nodiscard]] std::optional<Blocks> sum(TermRange range) const;

private:
    /// A polynomial with its power of two, and with the sign that makes it positive in the end.
    struct Digits {
        Digits(const Factored& f, std::int64_t twos, std::uint64_t last);

        [[nodiscard]] ifma::RunPolynomial view() const;

        std::vector<std::uint64_t> coefficients;
        int degree = 0;
        int digits = 0;
        std::int64_t bits = 0;
        bool is_negated = false;
    };

    LaneLeaves(const Series& series, std::uint64_t last);

    std::uint64_t last_;
    std::int64_t q_shift_;
    std::int64_t p_twos_;
    Digits p_;
    Digits q_;
    Digits r_;
};

}  // namespace dcompute::detail
