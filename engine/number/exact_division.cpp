#include "engine/number/exact_division.hpp"

#include <gmpxx.h>

#include <array>

#include "engine/product/ifma/divide.hpp"

namespace dcompute::detail {
namespace {

#if defined(__x86_64__)
Integer ifma_quotient(const Integer& dividend, Limbs d, std::size_t limbs) {
    // Each of Newton's steps doubles the right bits, and d is its own inverse modulo 8.
    Limb word = d[0];
    for (int bits = 3; bits < limb_bits; bits *= 2) word *= 2 - word * d[0];
    // It starts as 1, and each limb makes one more of 1 + inverse * d vanish.
    std::array<Limb, ifma::inverse_limbs> inverse{1};
    for (std::size_t i = 0; i < inverse.size(); ++i) {
        const Limb next = -word * inverse[i];
        mpn_addmul_1(&inverse[i], d.data(), static_cast<mp_size_t>(inverse.size() - i), next);
        inverse[i] = next;
    }
    Buffer<Limb> quotient(limbs);
    ifma::negated_quotient(quotient.data(), dividend.limbs().data(), limbs, d.data(), d.size(),
                           inverse.data());
    mpn_neg(quotient.data(), quotient.data(), length(quotient.span()));
    return Integer(std::move(quotient), dividend.is_negative());
}
#endif

}  // namespace

Integer divide_exactly([[maybe_unused]] const Context& context, const Integer& dividend,
                       const Integer& divisor) {
    if (dividend.is_zero()) return {};
#if defined(__x86_64__)
    const std::size_t limbs = dividend.size() - divisor.size() + 1;
    if (ifma::is_allowed(context) && divisor.size() >= ifma::min_divisor_limbs &&
        limbs <= ifma::max_quotient_limbs) {
        return ifma_quotient(dividend, divisor.limbs(), limbs);
    }
#endif
    mpz_class quotient;
    mpz_divexact(quotient.get_mpz_t(), dividend.mpz().get(), divisor.mpz().get());
    return Integer(quotient.get_mpz_t());
}

}  // namespace dcompute::detail
