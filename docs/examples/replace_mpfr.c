/* Digits of an expression, and a step of an MPFR program that dcompute takes over. */
#include <dcompute.h>
#include <stdio.h>

int main(void) {
    char* text = NULL;
    if (dcompute_digits(&text, "exp(pi)", 20, 10, DCOMPUTE_TRUNCATE) != DCOMPUTE_OK) {
        fprintf(stderr, "%s\n", dcompute_last_error());
        return 1;
    }
    puts(text);
    dcompute_free(text);

    mpfr_t x;
    mpfr_init2(x, 1000000);
    dcompute_mpfr_const_pi(x, MPFR_RNDN);
    const int ternary = dcompute_mpfr_exp(x, x, MPFR_RNDD); /* was mpfr_exp */
    mpfr_printf("%.20RZf, rounded %s\n", x, ternary < 0 ? "down" : "up");
    mpfr_clear(x);
    return 0;
}
