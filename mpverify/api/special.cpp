#include "dcompute/special.hpp"

#include "mpverify/api/access.hpp"
#include "mpverify/api/run.hpp"
#include "mpverify/certify/certify.hpp"
#include "mpverify/expression/operations/operations.hpp"

namespace dcompute::detail {
namespace {

/// Exact values may be this much longer than the precision and the operands.
constexpr std::int64_t spare_exact_bits = 1 << 12;

Ball operate(const Arithmetic& at, Operation function, const Ball& a, const Ball& b) try {
    if (!a.is_finite() || !b.is_finite()) return Ball::unbounded();
    const std::int64_t exact_bits =
        at.precision_bits + a.mantissa().bits() + b.mantissa().bits() + spare_exact_bits;
    const auto enclose = [&](const Ball& x) {
        auto exact = ExactArithmetic{at.context, exact_bits}.from_ball(x);
        return exact ? Enclosure(std::move(*exact)) : Enclosure(x);
    };
    // One ball passed twice may stand for two numbers, so the operands are never one object.
    Enclosure left = enclose(a);
    Enclosure right = enclose(b);
    Enclosure result = Operations(at, exact_bits, Jumps::enclosed).operate(function, left, right);
    return result.exact() != nullptr ? to_ball(at, *result.exact()) : std::move(result.ball);
} catch (const InputError&) {
    return Ball::unbounded();
} catch (const NeedsPrecision&) {
    return Ball::unbounded();
}

dcompute::Ball call(Operation function, const dcompute::Ball& a, const dcompute::Ball& b) {
    const std::int64_t bits = std::max(a.precision_bits(), b.precision_bits());
    const BallStep step(bits, BallStep::function_lengths);
    const Arithmetic at{scoped_context(), bits};
    return Access::wrap(operate(at, function, Access::value(a), Access::value(b)), bits);
}

}  // namespace

dcompute::Ball call(std::string_view function, const dcompute::Ball& x) {
    return call(find_function(function).value(), x, x);
}

dcompute::Ball call(std::string_view function, const dcompute::Ball& a, const dcompute::Ball& b) {
    return call(find_function(function, 2).value(), a, b);
}

}  // namespace dcompute::detail
