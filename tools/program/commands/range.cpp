// dcompute range: a proved enclosure of an expression's values over a box.
#include <fmt/format.h>

#include <chrono>

#include "mpverify/interval/decimal.hpp"
#include "tools/program/commands/bindings.hpp"
#include "tools/program/commands/range_plot.hpp"
#include "tools/program/messages/wording.hpp"

namespace dcompute::detail::cli {
namespace {

constexpr Positional expression_word{"EXPR", "an expression as in eval, in the boxes' variables"};
constexpr Flag box{"--box", "'x=[a,b]'",
                   "the interval of a variable; an end may be an expression or inf",
                   Occurs::repeated};
constexpr Flag method{"--method", "M", "auto (default), all, or one method of the list above"};
constexpr Flag tol{"--tol", "T",
                   "how close each end must be, relative to the larger (default 1e-6)"};
constexpr Flag only{"--only", "min|max", "enclose that end alone, with --tol relative to it"};
constexpr Flag precision{"--precision", "BITS", "of the arithmetic; auto starts here (default 53)"};
constexpr Flag max_boxes{"--max-boxes", "N",
                         "the work limit of auto (default: a few seconds' worth)"};
constexpr Flag plot{"--plot", "FILE.svg", "draw a function of one variable with its enclosure"};
constexpr Flag parts{"--parts", "N", "the parts on each axis of a subdivision"};
constexpr Flag order{"--order", "N", "the order of the Taylor form (default 4)"};
constexpr Flag product{"--product", "P", "affine product: stolfi, improved or best (default)"};
constexpr Flag quotient{
    "--quotient", "Q",
    "affine quotient: stolfi, improved, best, kashiwagi, shirai, joint (default) or optimal"};
constexpr Flag affine_rounding{
    "--affine-rounding", "N",
    "new symbols for 1: every error (default), 2: nonlinear steps, 3: none"};
constexpr Flag places{"--digits", "N", "places after the point (default: the precision's digits)"};

constexpr std::size_t plot_strips = 640;
constexpr std::int64_t min_plot_bits = 192;
constexpr std::uint64_t table_digits = 10;
constexpr double table_work_share = 0.1;

class RangeJob {
public:
    explicit RangeJob(Job& job)
        : job_(job), arguments_(job.arguments()), problem_(read_problem(job)) {
        read_options();
    }

    void run() {
        const std::string_view name = arguments_.text(method.name).value_or("auto");
        std::vector<std::string_view> names(range_method_names.begin(), range_method_names.end());
        names.insert(names.end(), {"auto", "all"});
        const std::size_t choice = choose(method.name, name, names);
        if (options_.only && name != "auto") throw InputError("--only needs --method auto");
        std::optional<Output> picture;
        if (const auto path = arguments_.text(plot.name)) {
            if (!problem_.only_variable())
                throw InputError("--plot needs a function of one variable");
            picture.emplace(std::string(*path));
        }
        job_.context().begin_phase("range");
        const std::string doubt = problem_.domain_doubt(options_.precision_bits);
        const auto strips =
            picture ? problem_.strips(plot_strips, std::max(options_.precision_bits, min_plot_bits))
                    : std::vector<RangeProblem::Strip>();
        const Interval<Real> range =
            name == "all"    ? print_table()
            : name == "auto" ? print_refined()
                             : print(problem_.enclose(static_cast<RangeMethod>(choice), options_));
        job_.set_field("method", name);
        job_.set_field("may_be_undefined", !doubt.empty());
        if (!doubt.empty()) job_.warn(doubt);
        if (!picture) return;
        picture->write(plot_range(strips, range, *arguments_.text(expression_word.name),
                                  problem_.names()[*problem_.only_variable()]));
        picture->commit();
    }

private:
    static RangeProblem read_problem(Job& job) {
        Bindings bindings;
        bindings.read(job, "");
        std::vector<Side> sides;
        for (const std::string_view text : job.arguments().texts(box.name)) {
            sides.push_back(parse_side(job.context(), bindings.parser, bindings.inputs, text));
        }
        Expression expression =
            bindings.parser.parse({std::string(*job.arguments().text(expression_word.name)), ""});
        return {job.context(), std::move(expression), std::move(sides), std::move(bindings.inputs)};
    }

    void read_options() {
        const auto bits =
            arguments_.count(precision.name, min_range_bits).value_or(options_.precision_bits);
        if (const auto text = arguments_.text(tol.name)) {
            const Expression tolerance =
                Parser().parse({std::string(*text), std::string(tol.name)});
            const auto [low, high] =
                enclose_end(job_.context(), tolerance, {}, directed::double_bits, 0);
            // One that underflows is past the limit, though its lower end is not positive.
            options_.tolerance = low <= 0 && -high.top_bits() > max_range_bits ? high : low;
            if (options_.tolerance <= 0)
                throw InputError("--tol must be positive, not " + in_quotes(*text));
        }
        if (bits > max_range_bits || -options_.tolerance.top_bits() > max_range_bits) {
            throw LimitError(
                fmt::format("--precision and --tol are limited to {} bits", max_range_bits));
        }
        options_.precision_bits = static_cast<std::int64_t>(bits);
        options_.max_boxes = arguments_.count(max_boxes.name, 1).value_or(0);
        if (const auto index = arguments_.choice(only.name, {"min", "max"}))
            options_.only = static_cast<RangeEnd>(*index);
        options_.parts = arguments_.count(parts.name, 1).value_or(0);
        options_.taylor_order =
            arguments_.count(order.name, 0, max_taylor_order).value_or(options_.taylor_order);
        AffineOptions& affine = options_.affine;
        if (const auto index = arguments_.choice(product.name, {"stolfi", "improved", "best"})) {
            affine.product = static_cast<AffineProduct>(*index);
        }
        if (const auto index = arguments_.choice(
                quotient.name,
                {"stolfi", "improved", "best", "kashiwagi", "shirai", "joint", "optimal"})) {
            affine.quotient = static_cast<AffineQuotient>(*index);
        }
        affine.rounding = static_cast<AffineRounding>(
            arguments_.count(affine_rounding.name, 1, 3).value_or(1) - 1);
    }

    [[nodiscard]] std::string written(const Interval<Real>& range, std::uint64_t digits) const {
        const bool has_format = arguments_.has(places.name) ||
                                arguments_.has(flags::significant.name) ||
                                arguments_.has(flags::base.name);
        return has_format ? write_interval(job_.context(), range, job_.format())
                          : write_interval(range, digits);
    }

    Interval<Real> print(const Interval<Real>& range, std::int64_t least_bits = 0) {
        if (range.is_empty()) throw InputError("the expression is undefined on the whole box");
        const std::uint64_t digits =
            decimal_digits_for(std::max(options_.precision_bits, least_bits));
        const std::string text = written(range, digits);
        job_.print(text);
        job_.set_field("rounding", "outward");
        if (!arguments_.has(places.name)) job_.set_field("digits", Json());
        const std::size_t comma = text.find(',');
        job_.set_field("lower", text.substr(1, comma - 1));
        job_.set_field("upper", text.substr(comma + 2, text.size() - comma - 3));
        return range;
    }

    [[nodiscard]] Json written_point(const RefinedRange& refined) const {
        Json::Fields fields;
        for (const std::string& coordinate : refined.point)
            fields.emplace_back(problem_.names()[fields.size()], coordinate);
        return fields.empty() ? Json() : Json::object(fields);
    }

    Interval<Real> print_refined() {
        const RefinedRange refined = problem_.refine(options_);
        print(refined.range, 8 - options_.tolerance.top_bits());
        job_.set_field("boxes", refined.boxes);
        job_.set_field("precision_bits", refined.precision_bits);
        if (options_.only) job_.set_field("point", written_point(refined));
        if (!refined.shortfall.empty()) job_.fail(Status::undecided, refined.shortfall);
        return refined.range;
    }

    /// Returns the intersection of all enclosures.
    Interval<Real> print_table() {
        job_.print_as_list();
        const auto row = [](std::string_view name, std::string_view range, std::string_view width,
                            std::string_view time) {
            return fmt::format("{:<18} {:<38} {:<13} {}", name, range, width, time);
        };
        job_.print(row("method", "enclosure", "width", "time"));
        Interval<Real> best = Interval<Real>::entire();
        const auto add = [&](std::string_view name, FunctionRef<Interval<Real>()> enclose) {
            const auto start = std::chrono::steady_clock::now();
            const Interval<Real> range = enclose();
            const std::chrono::duration<double, std::milli> time =
                std::chrono::steady_clock::now() - start;
            job_.print(row(name, written(range, table_digits),
                           range.is_empty() ? "0" : write_end(range.width(), 7, Toward::up),
                           fmt::format("{:.3f} ms", time.count())));
            best = intersection(best, range);
        };
        for (std::size_t i = 0; i < range_method_names.size(); ++i) {
            const auto one = static_cast<RangeMethod>(i);
            if (problem_.obstacle(one).empty())
                add(range_method_names[i], [&] { return problem_.enclose(one, options_); });
        }
        options_.work_share = table_work_share;
        add("auto", [&] { return problem_.refine(options_).range; });
        return best;
    }

    Job& job_;
    const Arguments& arguments_;
    RangeProblem problem_;
    RangeOptions options_;
};

}  // namespace

Command range_command() {
    return {
        .name = "range",
        .summary = "a proved enclosure of an expression's values over a box",
        .details =
            "Prints [lo, hi], rounded outward. By default the methods are intersected and refined "
            "by\n"
            "branch and bound, until each end is within --tol of the true extremum. --method runs "
            "one:\n"
            "\n"
            "  any expression:  interval subdivision mean-value affine\n"
            "  one variable:    taylor\n"
            "  its polynomials: monomial horner horner-mean-value alefeld horner-affine centred\n"
            "                   even-odd quadratic remainder subtraction bisection",
        .positionals = {expression_word},
        .flags = {box, method, only, tol, precision, max_boxes, plot, let_flag, parts, order,
                  product, quotient, affine_rounding, places, flags::significant, flags::base},
        .examples = {{"range '(x+1)^2 - 2*x' --box 'x=[-0.1,0.1]'", "within 1e-6 of [1, 1.01]"},
                     {"range 'x*y - sin(x)' --box 'x=[0,2*pi]' --box 'y=[-1,1]' --tol 1e-12",
                      "two variables"},
                     {"range 'x*log(x)' --box 'x=[0.1,2]' --only min --json",
                      "the least value and its place"},
                     {"range 'x^4 - 8*x^3 + 22*x^2' --box 'x=[0.5,5]' --method all",
                      "compare the methods"},
                     {"range 'x*sin(1/x)' --box 'x=[0.02,1]' --plot wave.svg", "draw it"}},
        .run = [](Job& job) { RangeJob(job).run(); }};
}

}  // namespace dcompute::detail::cli
