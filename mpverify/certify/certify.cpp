#include "mpverify/certify/certify.hpp"

#include <array>
#include <cmath>
#include <cstdio>

#include "engine/system/machine.hpp"
#include "mpverify/certify/rounding.hpp"
#include "radix/convert/convert.hpp"

namespace dcompute::detail {
namespace {

constexpr std::int64_t first_guard_bits = 64;
constexpr std::uint64_t default_extra_digits = 20'000;
/// By default the precision may pass its limit by this much, to make up for a measured loss.
constexpr std::int64_t cancellation_bits = std::int64_t{1} << 22;
/// Below this precision, passes are so cheap that a doubtful estimate is not followed.
constexpr std::int64_t cheap_bits = 8192;
/// Leaves room for the product of two numbers of a result's length.
constexpr std::int64_t max_result_bits = bits_in_limbs(max_limbs) / 2;

std::string max_digits_text(int base) {
    return std::to_string(digits_for_bits(max_result_bits, base));
}

/// Chooses the precisions. No proof rests on it.
class Schedule {
public:
    Schedule(const Format& format, const Effort& effort)
        : precision_bits_(effort.first_precision_bits > 0 ? effort.first_precision_bits
                                                          : direct_precision_bits(format)),
          allowance_bits_(effort.max_precision_digits == 0 ? cancellation_bits : 0),
          limit_digits_(effort.max_precision_digits != 0
                            ? effort.max_precision_digits
                            : format.digits + std::max(format.digits, default_extra_digits)),
          limit_bits_(bits_for_digits(std::min<std::uint64_t>(limit_digits_, max_result_bits),
                                      format.base) +
                      first_guard_bits) {}

    [[nodiscard]] std::int64_t precision_bits() const { return precision_bits_; }
    [[nodiscard]] bool is_at_limit() const { return precision_bits_ >= limit_bits_ + size_bits_; }
    [[nodiscard]] std::string describe_limit() const {
        return "undecided at the precision limit of " + std::to_string(limit_digits_) + " digits";
    }

    void set_value_size(std::int64_t bits) { size_bits_ = bits; }

    /// Adds the bits that are known to be missing, and a guard that grows with each use. Returns
    /// false if the limit forbids it.
    bool raise_by(std::int64_t missing_bits) {
        const std::int64_t limit = limit_bits_ + size_bits_;
        const std::int64_t needed = precision_bits_ + missing_bits + first_guard_bits;
        const bool may_pass_limit = missing_bits > 0 && needed <= limit + allowance_bits_;
        if (is_at_limit() && !may_pass_limit) return false;
        precision_bits_ = std::min(precision_bits_ + missing_bits + guard_bits_,
                                   may_pass_limit ? limit + allowance_bits_ : limit);
        guard_bits_ = std::min(std::max(16 * guard_bits_, precision_bits_ / 256), limit);
        return true;
    }

    /// The same where the result had no correct bit, so that the estimate may be far too high.
    bool search(std::int64_t missing_bits) {
        const std::int64_t limit = limit_bits_ + size_bits_;
        const bool is_plausible = missing_bits > 0 && precision_bits_ + missing_bits <= limit &&
                                  (precision_bits_ >= cheap_bits || missing_bits < precision_bits_);
        if (is_plausible || is_at_limit()) return raise_by(missing_bits);
        precision_bits_ = std::min(4 * precision_bits_, limit);
        return true;
    }

private:
    std::int64_t precision_bits_;
    std::int64_t allowance_bits_;
    std::uint64_t limit_digits_;
    std::int64_t limit_bits_;
    std::int64_t size_bits_ = 0;
    std::int64_t guard_bits_ = first_guard_bits;
};

class Certifier {
public:
    Certifier(const Context& context, const Format& format, const Effort& effort)
        : context_(context),
          format_(format),
          effort_(effort),
          rounder_{context, format, effort.checks_conversion},
          schedule_(format, effort) {
        admit(0, false);
    }

    [[nodiscard]] std::int64_t precision_bits() const { return schedule_.precision_bits(); }

    /// Returns the result, or else raises the precision.
    std::optional<Certified> attempt(Enclosure x) {
        // Only an exact test can see that a ball without radius lies on a boundary.
        const std::int64_t tie_bits =
            8 * (x.ball.mantissa().bits() + direct_precision_bits(format_));
        if (x.exact() == nullptr) {
            if (auto exact = ExactArithmetic{context_, tie_bits}.from_ball(x.ball)) x = *exact;
        }
        if (x.exact() != nullptr) {
            admit(x.is_zero() ? 0 : static_cast<std::int64_t>(x.exact()->log2()) + 1, true);
            context_.begin_phase("convert", effort_.conversion_share);
            if (auto text = rounder_.write_short(*x.exact())) return Certified{std::move(*text)};
            if (const auto rounded = rounder_.round(x, 0)) return write(*rounded);
            x = to_ball({context_.unmonitored(), precision_bits()}, *x.exact());
        }
        refuse_lasting_underflow(x);
        return x.ball.contains_zero() ? attempt_around_zero(x) : attempt_away_from_zero(x);
    }

    void recover(const NeedsPrecision& need) {
        if (schedule_.search(need.missing_bits())) return;
        throw UndecidedError(schedule_.describe_limit() + ": " + need.what());
    }

private:
    /// Refuses a value whose text is too long, and lets the limit count from its size.
    void admit(std::int64_t top_bits, bool takes_slow_path) {
        const std::int64_t size_bits =
            format_.significant ? 0 : std::max<std::int64_t>(top_bits, 0);
        const std::int64_t bits = size_bits + bits_for_digits(format_.digits, format_.base);
        if (bits > max_result_bits) {
            std::array<char, 32> digits{};
            std::snprintf(digits.data(), digits.size(), "%.3g",
                          static_cast<double>(size_bits) / std::log2(format_.base));
            throw LimitError("the value has about " + std::string(digits.data()) +
                             " digits before the point, and a result is limited to " +
                             max_digits_text(format_.base) +
                             "; ask for significant digits instead");
        }
        schedule_.set_value_size(size_bits);
        // The slow path holds a few more numbers of the result's length.
        const std::uint64_t bytes =
            certify_peak_bytes(context_, format_, size_bits) * (takes_slow_path ? 2 : 1);
        if (effort_.require_memory) return effort_.require_memory(bytes);
        if (context_.home == nullptr) require_machine_memory(bits, bytes);
    }

    /// Refuses a ball that an underflow has left too wide, once more precision has not helped.
    void refuse_lasting_underflow(const Enclosure& x) {
        if (format_.significant && x.has_underflowed()) {
            throw LimitError(
                "the value is too small to have significant digits: the limit is 2^-(2^60)");
        }
        const Magnitude earlier = std::exchange(
            blurred_radius_, x.inherits_underflow ? x.ball.radius() : Magnitude::infinity());
        if (!x.inherits_underflow || x.ball.radius().scaled(1) < earlier) return;
        if (rounder_.missing_bits(x.ball) > 0 || (format_.significant && x.ball.contains_zero())) {
            throw LimitError(
                "the digits depend on an intermediate value below the limit of 2^-(2^60), about "
                "10^(-3.47e17)");
        }
    }

    std::optional<Certified> attempt_around_zero(const Enclosure& x) {
        const std::int64_t missing = x.ball.is_finite() ? rounder_.missing_bits(x.ball) : 0;
        const bool is_narrow = x.ball.is_finite() && missing == 0;
        if (is_narrow && !format_.significant) return attempt_slowly(x);
        if (schedule_.search(missing)) return std::nullopt;
        if (!is_narrow) fail_too_wide(x.ball);
        return write({0, 0, decimal_exponent_above(x.ball.upper_bound())});
    }

    std::optional<Certified> attempt_away_from_zero(Enclosure& x) {
        const bool is_quick = is_first_conversion_ && !x.ball.is_exact();
        admit(x.ball.top_bits(), !is_quick);
        if (const std::int64_t missing = rounder_.missing_bits(x.ball); missing > 0) {
            if (!schedule_.raise_by(missing)) fail_too_wide(x.ball);
            return std::nullopt;
        }
        if (!is_quick || schedule_.is_at_limit()) return attempt_slowly(x);
        is_first_conversion_ = false;
        context_.begin_phase("convert", effort_.conversion_share);
        if (auto text = rounder_.write_quickly(std::move(x.ball))) {
            return Certified{std::move(*text)};
        }
        schedule_.raise_by(0);
        return std::nullopt;
    }

    std::optional<Certified> attempt_slowly(const Enclosure& x) {
        const std::int64_t size_bits = format_.significant ? 0 : x.ball.upper_bound().top_bits();
        const auto rounded = rounder_.round(
            x, std::max(precision_bits(), direct_precision_bits(format_) + size_bits));
        if (rounded && !rounded->boundary_distance_log10) return write(*rounded);
        if (schedule_.raise_by(0)) return std::nullopt;
        if (!rounded) fail_too_wide(x.ball);
        return write(*rounded);
    }

    [[nodiscard]] Certified write(const Rounded& x) const {
        context_.begin_phase("convert", effort_.conversion_share);
        Certified result{rounder_.write(x)};
        if (x.boundary_distance_log10) {
            const bool is_zero = format_.significant && x.units.is_zero();
            const bool is_tie = format_.rounding == Rounding::nearest && !is_zero;
            result.doubt = schedule_.describe_limit() + ": the value is proved to be within 1e" +
                           std::to_string(*x.boundary_distance_log10) + " of " +
                           (is_tie ? "a tie, which was rounded to even" : "the one printed");
        }
        return result;
    }

    [[noreturn]] void fail_too_wide(const Ball& x) const {
        throw UndecidedError(schedule_.describe_limit() + ": the error is still " +
                             (x.is_finite()
                                  ? "up to 1e" + std::to_string(decimal_exponent_above(x.radius()))
                                  : "unbounded"));
    }

    const Context& context_;
    const Format& format_;
    const Effort& effort_;
    Rounder rounder_;
    Schedule schedule_;
    bool is_first_conversion_ = true;
    /// The last pass's radius, if that stemmed from an underflow.
    Magnitude blurred_radius_ = Magnitude::infinity();
};

}  // namespace

std::int64_t direct_precision_bits(const Format& format) {
    if (format.base < min_base || format.base > max_base) {
        throw InputError("the base must be from 2 to 62");
    }
    if (format.significant && format.digits == 0) {
        throw InputError("at least 1 significant digit is needed");
    }
    if (format.digits >= digits_for_bits(max_result_bits, format.base) - 2) {
        throw LimitError("a result is limited to " + max_digits_text(format.base) + " digits");
    }
    return bits_for_digits(format.digits, format.base) + first_guard_bits;
}

std::uint64_t certify_peak_bytes(const Context& context, const Format& format,
                                 std::int64_t size_bits) {
    const std::uint64_t ball_bytes = (direct_precision_bits(format) + 2 * size_bits) / 8;
    const std::uint64_t whole_digits = digits_for_bits(size_bits, format.base);
    return ball_bytes + whole_digits + format.digits +
           std::max(integer_to_digits_peak_bytes(context, whole_digits, format.base),
                    fraction_to_digits_peak_bytes(context, format.digits, format.base));
}

Certified certify(const Context& context, const Format& format, const Effort& effort,
                  FunctionRef<Enclosure(std::int64_t precision_bits)> compute) {
    direct_precision_bits(format);  // Checks the format.
    for (Certifier certifier(context, format, effort);;) {
        try {
            if (auto result = certifier.attempt(compute(certifier.precision_bits()))) {
                return std::move(*result);
            }
        } catch (const NeedsPrecision& need) {
            certifier.recover(need);
        }
    }
}

}  // namespace dcompute::detail
