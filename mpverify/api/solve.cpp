#include "dcompute/solve.hpp"

#include "mpverify/api/run.hpp"
#include "mpverify/solve/solve.hpp"

namespace dcompute {
namespace {

Solutions solutions_of(std::string_view equations, const Format& format, const Options& options,
                       bool is_complex) {
    const detail::Run run(options);
    const detail::System system = detail::read_system(equations);
    Solutions all{system.variables, {}};
    const auto admit = [&](std::uint64_t numbers) {
        run.watch.require_memory(detail::solve_peak_bytes(run.context, format, numbers));
    };
    admit(0);
    for (detail::WrittenSolution& found :
         detail::solve(run.context, system, {{}, is_complex}, format, admit).solutions) {
        Solution& point = all.points.emplace_back(Solution{{}, {}, found.multiplicity});
        for (std::size_t i = 0; i < found.numbers.size(); ++i) {
            (is_complex && i % 2 != 0 ? point.imaginary_parts : point.coordinates)
                .push_back(std::move(found.numbers[i]));
        }
    }
    return all;
}

}  // namespace

Solutions solve(std::string_view equations, const Format& format, const Options& options) {
    return solutions_of(equations, format, options, false);
}

Solutions solve_complex(std::string_view equations, const Format& format, const Options& options) {
    return solutions_of(equations, format, options, true);
}

}  // namespace dcompute
