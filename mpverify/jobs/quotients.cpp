#include "mpverify/jobs/quotients.hpp"

#include <charconv>
#include <cmath>

#include "engine/number/cache.hpp"
#include "engine/system/machine.hpp"
#include "radix/convert/convert.hpp"
#include "series/fraction/partial_quotients.hpp"

namespace dcompute::detail {
namespace {

/// Almost every number takes pi^2 / (6 log^2 2) bits a quotient (Lochs), and n of them deviate
/// from that by about 2.7 sqrt(n) bits.
constexpr double usual_quotient_bits = 3.42372;
constexpr double deviation_bits = 16;
constexpr std::int64_t guard_bits = 128;
/// By default the search goes so far beyond what the quotients seem to need.
constexpr std::uint64_t default_extra_digits = 20'000;
/// The loss to cancellation that the default limit allows for.
constexpr std::int64_t max_lost_bits = std::int64_t{1} << 22;
constexpr std::int64_t max_size_bits = std::int64_t{1} << 44;
/// An exact value is written out if it is at most this much longer than the precision calls for.
constexpr std::int64_t free_exact_bits = 1 << 16;
/// The peak of the expansion, in lengths of the value; and what a quotient and its text take.
constexpr std::uint64_t expansion_lengths = 24;
constexpr std::uint64_t quotient_bytes = 16;

std::int64_t usual_bits(std::uint64_t count) {
    const auto n = static_cast<double>(count);
    return static_cast<std::int64_t>(usual_quotient_bits * n + deviation_bits * std::sqrt(n));
}

/// Chooses the precisions. No proof rests on it.
class QuotientSchedule {
public:
    QuotientSchedule(std::uint64_t count, const Effort& effort)
        : count_(count),
          limit_digits_(std::min<std::uint64_t>(effort.max_precision_digits, max_size_bits)),
          precision_bits_(std::max(effort.first_precision_bits, survey_bits)) {}

    [[nodiscard]] std::int64_t precision_bits() const { return precision_bits_; }

    [[nodiscard]] std::string describe_limit() const {
        const std::uint64_t digits =
            limit_digits_ != 0 ? limit_digits_ : digits_for_bits(limit_bits(), 10);
        return "undecided at the precision limit of " + std::to_string(digits) + " digits";
    }

    /// Takes the value's size and the bits lost from a pass's ball.
    void measure(const Ball& x) {
        const bool has_size = !x.contains_zero();
        size_bits_ = has_size ? std::abs(x.top_bits()) : 0;
        const std::int64_t kept_bits =
            has_size ? x.accuracy_bits() : -std::max<std::int64_t>(x.radius().top_bits(), 0);
        lost_bits_ = std::clamp<std::int64_t>(precision_bits_ - kept_bits, 0, max_lost_bits);
        if (!has_size && kept_bits == 0) lost_bits_ = 0;
    }

    /// After a pass that has brought the quotients to so many. Returns false at the limit.
    bool follow_progress(std::uint64_t found) {
        const std::int64_t spent_bits =
            std::max<std::int64_t>(precision_bits_ - overhead_bits(), 1);
        useful_bits_ = spent_bits;
        const double wanted_bits = 1.25 * static_cast<double>(spent_bits) *
                                   static_cast<double>(count_) / static_cast<double>(found);
        // A short pass says little about the rate, and a single long quotient even less.
        const std::int64_t usual = usual_bits(count_);
        const auto measured =
            static_cast<std::int64_t>(std::min(wanted_bits, 8 * static_cast<double>(spent_bits)));
        return raise_to(overhead_bits() + guard_bits + (spent_bits < usual ? usual : measured));
    }

    /// After a pass that has brought none.
    bool search(std::int64_t missing_bits = 0) {
        const std::int64_t factor = precision_bits_ < free_exact_bits ? 4 : 2;
        return raise_to(std::max({factor * precision_bits_, overhead_bits() + guard_bits,
                                  precision_bits_ + std::min(missing_bits, max_lost_bits)}));
    }

private:
    [[nodiscard]] std::int64_t overhead_bits() const { return size_bits_ + lost_bits_; }

    [[nodiscard]] std::int64_t limit_bits() const {
        if (limit_digits_ != 0) return size_bits_ + bits_for_digits(limit_digits_, 10) + limb_bits;
        return overhead_bits() + std::max({usual_bits(count_), 2 * size_bits_, 8 * useful_bits_}) +
               bits_for_digits(default_extra_digits, 10);
    }

    bool raise_to(std::int64_t bits) {
        if (size_bits_ > max_size_bits) {
            throw LimitError("a partial quotient is limited to 2^44 bits");
        }
        if (precision_bits_ >= limit_bits()) return false;
        precision_bits_ = std::min(std::max(bits, precision_bits_ + guard_bits), limit_bits());
        return true;
    }

    std::uint64_t count_;
    std::uint64_t limit_digits_;
    std::int64_t precision_bits_;
    std::int64_t size_bits_ = 0;
    std::int64_t lost_bits_ = 0;
    /// The accuracy of the last pass that proved a further quotient.
    std::int64_t useful_bits_ = 0;
};

std::string decimal_of(const Context& context, const Integer& x) {
    std::string digits(digits_for_bits(x.bits(), 10) + 1, '0');
    integer_to_digits(context.unmonitored(), std::span(digits), Ball(x), 10);
    digits.erase(0, std::min(digits.find_first_not_of('0'), digits.size() - 1));
    if (x.is_negative()) digits.insert(digits.begin(), '-');
    return digits;
}

/// The text is measured first, so that it takes its memory only once.
Text text_of(const Context& context, const PartialQuotients& quotients) {
    std::vector<std::string> others;
    others.reserve(quotients.others.size());
    for (const Integer& x : quotients.others) others.push_back(decimal_of(context, x));
    const auto spell = [&](const auto& write) {
        auto other = others.begin();
        std::array<char, 10> digits{};
        for (std::size_t i = 0; i < quotients.words.size(); ++i) {
            write(i == 0 ? "[" : i == 1 ? "; " : ", ");
            const std::uint32_t word = quotients.words[i];
            const char* end = std::to_chars(digits.begin(), digits.end(), word).ptr;
            write(word == 0 ? std::string_view(*other++) : std::string_view(digits.data(), end));
        }
        write("]");
    };
    std::size_t size = 0;
    spell([&](std::string_view piece) { size += piece.size(); });
    Text text(size);
    char* next = text.chars().data();
    spell([&](std::string_view piece) { next = std::ranges::copy(piece, next).out; });
    return text;
}

class QuotientSearch {
public:
    QuotientSearch(const Context& context, const Expression& expression, const Inputs& inputs,
                   std::uint64_t count, const Effort& effort)
        : context_(context),
          evaluator_(context, expression, inputs),
          count_(count),
          effort_(effort),
          schedule_(count, effort) {}

    CertifiedQuotients run() {
        while (!is_done() && pass()) continue;
        std::string doubt;
        if (!is_done()) {
            if (best_.size() == 0) throw UndecidedError(schedule_.describe_limit() + ": " + cause_);
            doubt = schedule_.describe_limit() + ": " + std::to_string(best_.size()) + " of " +
                    std::to_string(count_) + " partial quotients " +
                    (best_.size() == 1 ? "is" : "are") + " proved";
        }
        context_.begin_phase("convert");
        return {{text_of(context_, best_), doubt}, best_.size(), best_.is_complete};
    }

private:
    [[nodiscard]] bool is_done() const { return best_.is_complete || best_.size() == count_; }

    /// Returns whether another pass is to follow.
    bool pass() {
        const std::int64_t bits = schedule_.precision_bits();
        const std::uint64_t before = best_.size();
        require_memory(bits, evaluator_.peak_bytes(bits));
        context_.begin_phase("evaluate");
        std::int64_t missing_bits = 0;
        try {
            expand(evaluator_.evaluate(bits));
            cause_ = "the value cannot be told from an integer";
        } catch (const NeedsPrecision& need) {
            cause_ = need.what();
            missing_bits = need.missing_bits();
        }
        if (is_done()) return false;
        if (best_.size() > before && schedule_.follow_progress(best_.size())) return true;
        // No progress, or none to be had: the value may be rational.
        if (evaluator_.prove()) return true;
        return schedule_.search(missing_bits);
    }

    void expand(Enclosure x) {
        const std::int64_t bits = schedule_.precision_bits();
        const std::int64_t affordable_bits = 4 * bits + free_exact_bits;
        Ball denominator = 1;
        if (const Exact* exact = x.exact()) {
            if (exact->expanded_bits() <= affordable_bits + 4 * exact->bits()) {
                require_memory(exact->expanded_bits(), 0);
                Rational fraction = expanded(context_.unmonitored(), *exact);
                x.ball = Ball(std::move(fraction.numerator));
                denominator = Ball(std::move(fraction.denominator));
            } else {
                x.ball = to_ball({context_.unmonitored(), bits}, *exact);
            }
        }
        if (x.ball.is_exact() && std::abs(x.ball.exponent()) > affordable_bits) {
            x.ball.widen(Magnitude::power_of_two(x.ball.top_bits() - bits));
        }
        schedule_.measure(x.ball);
        context_.begin_phase("expand", 1);
        PartialQuotients found =
            partial_quotients(context_, std::move(x.ball), std::move(denominator), count_);
        if (found.size() > best_.size() || found.is_complete) best_ = std::move(found);
    }

    /// A fraction of so many bits has fewer quotients than that.
    void require_memory(std::int64_t bits, std::uint64_t evaluation_bytes) const {
        const std::uint64_t bytes =
            std::max(evaluation_bytes, expansion_lengths * static_cast<std::uint64_t>(bits / 8) +
                                           quotient_bytes * std::min<std::uint64_t>(count_, bits));
        if (effort_.require_memory) return effort_.require_memory(bytes);
        require_machine_memory(bits, bytes);
    }

    const Context& context_;
    Evaluator evaluator_;
    std::uint64_t count_;
    const Effort& effort_;
    QuotientSchedule schedule_;
    PartialQuotients best_;
    /// Why the last pass proved nothing.
    std::string cause_;
};

}  // namespace

CertifiedQuotients certify_quotients(const Context& context, const Expression& expression,
                                     const Inputs& inputs, std::uint64_t count,
                                     const Effort& effort) {
    if (count == 0) throw InputError("at least 1 partial quotient is needed");
    if (count > max_partial_quotients) throw LimitError("partial quotients are limited to 1e12");
    const PageReuse page_reuse;
    BallCache cache;
    Context caching = context;
    if (context.cache == nullptr && expression.nodes.size() > 1) caching.cache = &cache;
    return QuotientSearch(caching, expression, inputs, count, effort).run();
}

}  // namespace dcompute::detail
