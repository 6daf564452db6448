#include "dcompute/digits.hpp"

#include <ostream>

#include "engine/system/machine.hpp"
#include "mpverify/api/access.hpp"
#include "mpverify/api/run.hpp"
#include "mpverify/certify/second_run.hpp"
#include "mpverify/expression/complex.hpp"
#include "mpverify/expression/parser.hpp"
#include "mpverify/jobs/base_change.hpp"
#include "mpverify/jobs/plan.hpp"
#include "mpverify/jobs/scratch.hpp"
#include "mpverify/jobs/series.hpp"
#include "radix/files/memory_file.hpp"

namespace dcompute {
namespace {

using detail::Certified;
using detail::Context;
using detail::Effort;

/// A call that makes text, in memory or with the options' scratch. It outlives that text.
class TextRun {
public:
    explicit TextRun(const Options& options) : options_(options), run_(options) {
        if (options.scratch.empty()) return;
        run_.context.home = &scratch_.emplace(options.scratch, run_.context.threads).disk();
    }

    [[nodiscard]] const Context& context() const { return run_.context; }

    void admit(const detail::Needs& needs) {
        if (!scratch_) return run_.watch.require_memory(needs.memory_bytes);
        if (!scratch_->is_in_use() && needs.memory_bytes <= memory_bytes()) return;
        if (needs.scratch_bytes > scratch_->room_bytes()) {
            throw LimitError("the job needs an estimated " + std::to_string(needs.scratch_bytes) +
                             " bytes of scratch space, more than its folders have");
        }
        scratch_->use(needs, memory_bytes(), 0);
    }

    detail::Text certified(const Format& format,
                           detail::FunctionRef<Certified(const Context&, const Effort&)> attempt) {
        Effort effort{.max_precision_digits = options_.max_precision_digits};
        if (watches_memory()) effort.require_memory = [this](std::uint64_t bytes) { admit(bytes); };
        Certified result = options_.verify
                               ? detail::certify_twice(context(), format, effort, attempt)
                               : attempt(context(), effort);
        if (!result.doubt.empty()) throw UndecidedError(result.doubt);
        return std::move(result.text);
    }

    detail::Text evaluate(const detail::Expression& tree, const Format& format) {
        if (const detail::Node& root = tree.nodes.back();
            root.operation == detail::Operation::constant) {
            const auto check = options_.verify ? detail::Check::independent : detail::Check::none;
            if (!scratch_ && watches_memory()) {
                admit(detail::constant_peak_bytes(context(), root.text, format, check));
            } else if (scratch_) {
                const auto budget = detail::Scratch::budget_for(options_.scratch.size(),
                                                                context().threads, memory_bytes());
                admit(detail::constant_needs(context(), root.text, format, check, budget));
            }
            return detail::constant_digits(context(), root.text, format, check);
        }
        return certified(format, [&](const Context& inner, const Effort& effort) {
            return detail::certify_expression(inner, tree, {}, format, effort);
        });
    }

private:
    [[nodiscard]] bool watches_memory() const {
        return scratch_ || options_.max_memory_bytes != 0 || options_.checks_free_memory;
    }

    [[nodiscard]] std::uint64_t memory_bytes() const {
        return options_.max_memory_bytes != 0 ? options_.max_memory_bytes
                                              : detail::machine_memory_bytes() / 2;
    }

    const Options& options_;
    detail::Run run_;
    std::optional<detail::Scratch> scratch_;
};

/// Blank lines around it do not count, nor do the zero bytes of UTF-16 or a final Ctrl-Z.
bool is_one_line(std::string_view text) {
    const auto is_padding = [](unsigned char c) { return c <= ' '; };
    while (!text.empty() && is_padding(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_padding(text.back())) text.remove_suffix(1);
    return text.find('\n') == std::string_view::npos && text.find('\r') == std::string_view::npos;
}

}  // namespace

std::string digits(std::string_view expression, const Format& format, const Options& options) {
    TextRun run(options);
    return detail::string_of(run.evaluate(detail::parse_expression(expression), format).any());
}

void write_digits(std::ostream& out, std::string_view expression, const Format& format,
                  const Options& options) {
    TextRun run(options);
    detail::read_pieces(run.evaluate(detail::parse_expression(expression), format).any(),
                        [&](std::string_view piece) {
                            if (!out.write(piece.data(), std::ssize(piece)))
                                throw LimitError("cannot write the digits");
                        });
}

ComplexDigits complex_digits(std::string_view expression, const Format& format,
                             const Options& options) {
    TextRun run(options);
    detail::direct_precision_bits(format);  // Checks the format.
    const auto [real, imaginary] =
        detail::complex_parts(run.context(), detail::parse_expression(expression), {},
                              detail::max_branch_bits(format, options.max_precision_digits));
    return {detail::string_of(run.evaluate(real, format).any()),
            detail::string_of(run.evaluate(imaginary, format).any())};
}

std::string digits(const std::function<Ball(std::int64_t)>& compute, const Format& format,
                   const Options& options) {
    TextRun run(options);
    const detail::Text text =
        run.certified(format, [&](const Context& context, const Effort& effort) {
            return detail::certify(context, format, effort, [&](std::int64_t bits) {
                context.begin_phase("evaluate");
                return detail::Ball(detail::Access::value(compute(bits)));
            });
        });
    return detail::string_of(text.any());
}

Ball sum(const Series& series, std::int64_t precision_bits, const Options& options) {
    const detail::Run run(options);
    if (series.first < 0 || series.first > detail::max_start_index)
        throw InputError("the first k must be from 0 to 10000");
    const detail::UserLimit limit = detail::user_series(
        detail::RatioForm{{series.p, "P"}, {series.q, "Q"}, {series.r, "R"}, series.first});
    const auto scale = [&](const detail::Arithmetic& at) {
        const detail::Enclosure front = limit.scale(at);
        return front.exact() != nullptr ? to_ball(at, *front.exact()) : front.ball;
    };
    const std::int64_t scale_bits = scale({run.context, 64}).upper_bound().top_bits();
    const detail::Arithmetic at{run.context, detail::checked_precision(precision_bits, 2) +
                                                 std::max<std::int64_t>(scale_bits, 0) + 4};
    run.watch.require_memory(limit.peak_bytes
                                 ? limit.peak_bytes(at.precision_bits)
                                 : at.precision_bits / 8 * detail::BallStep::function_lengths);
    run.context.begin_phase("series");
    const detail::Ball unscaled = limit.enclose(at);
    const detail::Arithmetic relative =
        at.with_guard(std::max<std::int64_t>(unscaled.top_bits(), 0));
    return detail::Access::wrap(relative.multiply(unscaled, scale(relative)), precision_bits);
}

std::string convert_base(std::string_view number, int from_base, int to_base,
                         std::optional<std::uint64_t> places, Rounding rounding,
                         const Options& options) {
    TextRun run(options);
    for (const int base : {from_base, to_base})
        detail::direct_precision_bits({places.value_or(0), base});  // Checks them.
    detail::WrittenNumber written = detail::read_number_file(
        "-", from_base, detail::MemoryFile(number).descriptor(),
        {.joins = is_one_line(number),
         .remedy = "without white space, all digits are read as one number"});
    const detail::RebaseRequest request{
        to_base, places, rounding, options.verify,
        [&run](const detail::RebasePlan& plan) { run.admit(plan.peak_bytes); }};
    return detail::string_of(detail::rebase(run.context(), std::move(written), request).any());
}

}  // namespace dcompute
