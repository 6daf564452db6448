/* dcompute for C99, and for every language that binds through C (docs/c.md).
 *
 * Any number of threads may call these functions at once. No exception leaves them. */
#ifndef DCOMPUTE_H
#define DCOMPUTE_H

#include <gmp.h>
#include <mpfr.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Statuses, as the program has them. */
#define DCOMPUTE_OK 0
#define DCOMPUTE_FAILED_CHECK 1
#define DCOMPUTE_BAD_INPUT 2
#define DCOMPUTE_UNDECIDED 3
#define DCOMPUTE_LIMIT 4
#define DCOMPUTE_INTERNAL_ERROR 5

/* Roundings: toward zero, to nearest with ties to even, and toward each infinity. */
#define DCOMPUTE_TRUNCATE 0
#define DCOMPUTE_NEAREST 1
#define DCOMPUTE_DOWN 2
#define DCOMPUTE_UP 3

/* These two return a status. With DCOMPUTE_OK, *text is a string for dcompute_free; else NULL. */

/* An expression such as "exp(pi)", to so many proved places in a base from 2 to 62. */
int dcompute_digits(char** text, const char* expression, uint64_t places, int base, int rounding);
/* A number such as "ff.8" in another base. With negative places, it is exact where it ends, and
 * otherwise has as many places as its length supports. */
int dcompute_convert_base(char** text, const char* number, int from_base, int to_base,
                          int64_t places, int rounding);

void dcompute_free(char* text);
/* The message of this thread's last failure. It lasts until the next one. */
const char* dcompute_last_error(void);
/* Such as "1.0.0". */
const char* dcompute_version(void);

/* The same as GMP's functions of these names. */
void dcompute_mpz_mul(mpz_ptr result, mpz_srcptr a, mpz_srcptr b);
char* dcompute_mpz_get_str(char* text, int base, mpz_srcptr value);
int dcompute_mpz_set_str(mpz_ptr result, const char* text, int base);

/* The same as MPFR's functions of these names: in the value, the sign of what they return, and the
 * flags. Each thread keeps the constants that it has computed, until it ends or frees them. */
int dcompute_mpfr_const_pi(mpfr_ptr result, mpfr_rnd_t rounding);
int dcompute_mpfr_const_log2(mpfr_ptr result, mpfr_rnd_t rounding);
int dcompute_mpfr_const_euler(mpfr_ptr result, mpfr_rnd_t rounding);
int dcompute_mpfr_const_catalan(mpfr_ptr result, mpfr_rnd_t rounding);
void dcompute_mpfr_free_cache(void);

int dcompute_mpfr_sqrt(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_cbrt(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_exp(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_expm1(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_log(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_log2(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_log10(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_log1p(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_sin(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_cos(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_tan(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_sec(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_csc(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_cot(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_asin(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_acos(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_atan(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_sinh(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_cosh(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_tanh(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_asinh(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_acosh(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_atanh(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_erf(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_erfc(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_eint(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_gamma(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_lngamma(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_zeta(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int dcompute_mpfr_j0(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);

int dcompute_mpfr_mul(mpfr_ptr result, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t rounding);
int dcompute_mpfr_div(mpfr_ptr result, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t rounding);
int dcompute_mpfr_pow(mpfr_ptr result, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t rounding);
int dcompute_mpfr_atan2(mpfr_ptr result, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t rounding);
int dcompute_mpfr_hypot(mpfr_ptr result, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t rounding);
int dcompute_mpfr_agm(mpfr_ptr result, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t rounding);

#ifdef __cplusplus
}
#endif

#endif
