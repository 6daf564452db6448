// Roots and their parts as numbers that can be had to any precision.
#pragma once

#include "mpverify/solve/roots/complex_roots.hpp"
#include "mpverify/solve/roots/rational_parts.hpp"
#include "mpverify/solve/solution.hpp"

namespace dcompute::detail {

LazyNumber lazy_rational(const mpq_class& x);
LazyNumber lazy_root(RealRoot root);

/// A root serves its conjugate too, which another thread may write.
class SharedRoot {
public:
    explicit SharedRoot(ComplexRoot root) : root_(std::move(root)) {}

    ComplexBall enclose(const Context& context, std::int64_t bits) {
        const std::lock_guard lock(mutex_);
        return root_.enclose(context, bits);
    }

private:
    std::mutex mutex_;
    ComplexRoot root_;
};

std::vector<std::shared_ptr<SharedRoot>> shared_roots(std::vector<ComplexRoot> roots);

/// Adds the real and the imaginary part of a number that is not zero, or of its conjugate.
/// `enclose` takes a precision relative to the whole number, and `parts` is for a polynomial with
/// that root.
void add_parts(Solution& solution,
               const std::function<ComplexBall(const Context&, std::int64_t)>& enclose,
               const std::function<const RationalParts&(const Context&)>& parts, bool is_conjugate);

}  // namespace dcompute::detail
