// Factorials and binomial coefficients from their prime factors, whose exponents are Legendre's.
// The primes are grouped by the bits of their exponents, so most of the work is squaring.
#include <gmpxx.h>

#include <cmath>
#include <numbers>

#include "engine/runtime/function_ref.hpp"
#include "engine/system/machine.hpp"
#include "series/special/gamma.hpp"
#include "series/special/gamma/primes.hpp"
#include "series/special/gamma/products.hpp"
#include "series/special/gamma/rationals.hpp"
#include "series/special/gamma/work.hpp"
#include "series/sum/fold.hpp"

namespace dcompute::detail {
namespace {

/// C(n, k) is sieved if n is at most this many times k.
constexpr std::uint64_t max_sieved_ratio = 256;

/// Refuses a job whose longest number has so many bits, and gives the context for any other.
Context admitted(const Context& context, const std::string& name, double bits) {
    constexpr double peak_lengths = 8;
    if (bits > 0x1p36) {
        throw LimitError("the " + name + " passes the limit of 2^36 bits, about 2e10 digits");
    }
    if (const double bytes = peak_lengths * bits / 8;
        bytes > 0x1p26 && context.home == nullptr &&
        bytes > static_cast<double>(machine_memory_bytes())) {
        throw LimitError("the " + name + " needs an estimated " +
                         std::to_string(std::llround(bytes / 0x1p30)) +
                         " GiB, past the limit of this machine's memory");
    }
    return in_phase(context, name, static_cast<std::int64_t>(bits) / 64);
}

std::uint64_t exponent_in_factorial(std::uint64_t n, std::uint64_t prime) {
    std::uint64_t exponent = 0;
    while ((n /= prime) != 0) exponent += n;
    return exponent;
}

Integer whole_number(const Context& context, const Ball& x) {
    return shifted(x.mantissa(), x.exponent(), context.home);
}

Integer product_of_words(const Context& context, std::span<const std::uint32_t> words,
                         double share) {
    if (words.empty()) return 1;
    const Arithmetic exact{context, exact_precision};
    const auto leaf = [&](const Arithmetic&, TermRange range) {
        mpz_class product = 1;
        for (const std::uint32_t word : words.subspan(range.begin, range.size())) product *= word;
        return Ball(Integer(product.get_mpz_t()));
    };
    const FoldShape shape = growing_blocks(exact, std::bit_width(words.back()));
    return whole_number(context, fold_product(exact, {0, words.size()}, shape, share, leaf));
}

/// The product of prime^exponent(prime) over the primes up to `limit`, which has about `bits` bits.
Integer from_exponents(const Context& context, std::uint64_t limit, double bits,
                       FunctionRef<std::uint64_t(std::uint64_t)> exponent) {
    std::vector<std::vector<std::uint32_t>> by_bit;
    // A bit of the product costs about as much as sieving four numbers.
    const auto numbers = static_cast<double>(limit);
    const double sieve_share = numbers / (numbers + 4 * bits + 1);
    sieve_odd_primes(limit, [&](std::span<const std::uint32_t> primes) {
        for (const std::uint32_t prime : primes) {
            std::uint64_t count = exponent(prime);
            for (std::size_t bit = 0; count != 0; ++bit, count /= 2) {
                if (by_bit.size() == bit) by_bit.emplace_back();
                if (count % 2 != 0) by_bit[bit].push_back(prime);
            }
        }
        context.advance(sieve_share / std::ceil(numbers / sieve_segment));
    });
    Integer result = 1;
    for (std::size_t bit = by_bit.size(); bit-- > 0;) {
        // Each step is about twice as long as the one before.
        const double share = std::ldexp((1 - sieve_share) / 4, -static_cast<int>(bit));
        const Integer primes = product_of_words(context, by_bit[bit], share);
        result = multiply(context, multiply(context, result, result), primes);
        context.advance(share);
    }
    return shifted(result, static_cast<std::int64_t>(exponent(2)), context.home);
}

}  // namespace

Integer factorial(const Context& context, std::uint64_t n) {
    const auto size = static_cast<double>(n);
    const double bits = size * std::log2(size / std::numbers::e + 1);
    return from_exponents(admitted(context, "factorial", bits), n, bits,
                          [n](std::uint64_t prime) { return exponent_in_factorial(n, prime); });
}

Integer binomial(const Context& context, const Integer& n, std::uint64_t k) {
    if (n.is_negative()) {
        Integer size = binomial(context, Integer(k) - n - 1, k);
        if (k % 2 != 0) size.negate();
        return size;
    }
    const Integer rest = n - k;
    if (rest.is_negative()) return {};
    if (rest < k) k = word_of(rest);
    if (k == 0) return 1;
    const auto count = static_cast<double>(k);
    const double factor_bits = Magnitude::above(n.any_limbs()).log2();
    if (n.bits() <= 32 && word_of(n) / max_sieved_ratio <= k) {
        const std::uint64_t top = word_of(n);
        const double bits = count * (factor_bits - std::log2(count / std::numbers::e));
        return from_exponents(
            admitted(context, "binomial", bits), top, bits, [=](std::uint64_t prime) {
                return exponent_in_factorial(top, prime) - exponent_in_factorial(k, prime) -
                       exponent_in_factorial(top - k, prime);
            });
    }
    const Arithmetic exact{admitted(context, "binomial", count * factor_bits), exact_precision};
    const Integer falling = whole_number(context, progression_product(exact, n, -1, k, 0.7));
    return divide_floor(context, falling, factorial(context.unmonitored(), k)).quotient;
}

}  // namespace dcompute::detail
