/* The p-adic logarithm in a ring of digits, by rectangular splitting. */
#pragma once

#include "digits.h"

/* Some neighbouring terms ±z^k/k over their common denominator, which is one pass. */
typedef struct {
    size_t first, count;
    int64_t factors[MAX_SUMMANDS - 1];
    Divisor divisor;
} TermGroup;

/* With 1 + z = u^((p² − 1)·p^powerings), it sums denominators·Σ_{k ≤ terms} (−1)^(k−1)·z^k/k. */
typedef struct {
    DigitRing ring;
    size_t powerings, terms;
    size_t stride;     /* z, …, z^stride are kept, and Horner's rule runs in z^stride */
    TermGroup *groups; /* from the last term to the first; none crosses a multiple of the stride */
    size_t group_count;
    Digit *powers;
} Logarithm;

/* The ring must be open. `denominators` is a power of p that every power of p up to `terms` divides. */
Outcome logarithm_open(Logarithm *logarithm, size_t powerings, size_t terms, int64_t denominators);
void logarithm_close(Logarithm *logarithm);
/* Replace the unit u by denominators·(p² − 1)·p^powerings·log u. */
Outcome scaled_logarithm(const Logarithm *logarithm, Digit *unit);
