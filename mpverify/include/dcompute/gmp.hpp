// Conversions between Ball and the numbers of GMP and MPFR, and work on long integers.
// Results go into initialised variables.
#pragma once

#include <gmp.h>
#include <mpfr.h>

#include "dcompute/ball.hpp"
#include "dcompute/options.hpp"

namespace dcompute {

/// Exact, with a precision that holds it.
Ball from_mpz(mpz_srcptr value);
/// The same times 2^exponent.
Ball from_mpz_2exp(mpz_srcptr value, std::int64_t exponent);
/// Exact, with its precision. A NaN or an infinity gives an unbounded ball.
Ball from_mpfr(mpfr_srcptr value);
Ball from_mpq(mpq_srcptr value, std::int64_t precision_bits);

/// Whether the ball holds exactly one integer, which is then stored.
bool to_mpz(mpz_ptr result, const Ball& x);
/// The midpoint is exactly result * 2^(what is returned), where the result is odd or both are 0.
std::int64_t to_mpz_2exp(mpz_ptr result, const Ball& x);
/// Whether the ball is bounded. Its exact ends are then stored.
bool to_mpq(mpq_ptr lower, mpq_ptr upper, const Ball& x);
/// Stores the rounded midpoint. Returns whether every point of the ball rounds to that.
bool to_mpfr(mpfr_ptr result, const Ball& x, mpfr_rnd_t rounding);

/// The result may be one of the factors.
void multiply_mpz(mpz_ptr result, mpz_srcptr a, mpz_srcptr b, const Options& options = {});
/// In a base from 2 to 62, in GMP's alphabet.
std::string mpz_to_text(mpz_srcptr value, int base = 10, const Options& options = {});
/// The reverse. Anything but digits, perhaps after a minus sign, throws InputError.
void text_to_mpz(mpz_ptr result, std::string_view text, int base = 10, const Options& options = {});

}  // namespace dcompute
