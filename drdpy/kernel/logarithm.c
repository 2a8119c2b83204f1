#include "logarithm.h"

#include <math.h>
#include <stdlib.h>

/* From this many digits on, a product takes long enough to poll for signals after it. */
#define LONG_PRODUCT 64

static int64_t prime_to(int64_t p, int64_t k) {
    while (k % p == 0) k /= p;
    return k;
}

/* As many terms from z^last downwards as fit one pass. */
static TermGroup group_ending_at(const Logarithm *logarithm, size_t last, int64_t denominators) {
    int64_t p = logarithm->ring.p, product = 1, bound = MULTIPLIER_BOUND / denominators / (MAX_SUMMANDS + 1);
    TermGroup group = {.first = last + 1};
    do {
        product *= prime_to(p, (int64_t)--group.first);
        group.count++;
    } while ((group.first - 1) % logarithm->stride && group.count < MAX_SUMMANDS - 1
             && product < bound / (int64_t)group.first);
    for (size_t i = 0; i < group.count; i++) {
        int64_t k = (int64_t)(group.first + i);
        group.factors[i] = (k % 2 ? 1 : -1) * (denominators * product / k);
    }
    group.divisor = divisor_of(&logarithm->ring, product);
    return group;
}

Outcome logarithm_open(Logarithm *logarithm, size_t powerings, size_t terms, int64_t denominators) {
    logarithm->powerings = powerings, logarithm->terms = terms;
    /* A kept power has all its digits, and a step of Horner's rule on average half of them. */
    logarithm->stride = (size_t)sqrt((double)terms / 2) + 1;
    logarithm->groups = malloc(terms * sizeof(TermGroup));
    logarithm->powers = digits_allocate(&logarithm->ring, logarithm->stride);
    if (!logarithm->groups || !logarithm->powers) return NO_MEMORY;
    for (size_t last = terms; last;) {
        TermGroup group = group_ending_at(logarithm, last, denominators);
        logarithm->groups[logarithm->group_count++] = group;
        last = group.first - 1;
    }
    return DONE;
}

void logarithm_close(Logarithm *logarithm) {
    free(logarithm->groups), free(logarithm->powers);
    digit_ring_close(&logarithm->ring);
}

/* z, z², …, z^stride. */
static Outcome keep_powers(const Logarithm *logarithm, const Digit *unit) {
    const DigitRing *ring = &logarithm->ring;
    const size_t size = ring->size;
    Digit *z = logarithm->powers;
    digits_power(ring, z, unit, (uint64_t)(ring->p * ring->p - 1));
    for (size_t i = 0; i < logarithm->powerings; i++) {
        digits_power(ring, z, z, (uint64_t)ring->p);
        if (size > LONG_PRODUCT && interrupted()) return INTERRUPTED;
    }
    z[0] -= 1;
    digits_add_small_multiple(ring, z, NULL, z, 1, 0, ring->one, size);
    for (size_t k = 2; k <= logarithm->stride; k++) {
        digits_multiply(ring, z + 2 * size * (k - 1), z + 2 * size * (k / 2 - 1), z + 2 * size * (k - k / 2 - 1), size);
        if (size > LONG_PRODUCT && interrupted()) return INTERRUPTED;
    }
    return DONE;
}

Outcome scaled_logarithm(const Logarithm *logarithm, Digit *unit) {
    const DigitRing *ring = &logarithm->ring;
    const size_t size = ring->size, stride = logarithm->stride;
    if (keep_powers(logarithm, unit) != DONE) return INTERRUPTED;
    Digit *sum = unit;
    digits_set(ring, sum, 0);
    for (const TermGroup *group = logarithm->groups; group < logarithm->groups + logarithm->group_count; group++) {
        /* The sum has yet to be multiplied by z^pending, and ord z > powerings, so its last digits do not matter. */
        size_t pending = (group->first - 1) / stride * stride;
        size_t spare = pending * (logarithm->powerings + 1) / ring->width, top = spare < size ? size - spare : 0;
        if (group > logarithm->groups && group->first + group->count - 1 == pending + stride) {
            digits_multiply(ring, sum, sum, logarithm->powers + 2 * size * (stride - 1), top);
            if (size > LONG_PRODUCT && interrupted()) return INTERRUPTED;
        }
        Summand summands[MAX_SUMMANDS];
        summands[group->count] = (Summand){group->divisor.value, group->divisor.value, sum, sum + size};
        for (size_t i = 0; i < group->count; i++) {
            const Digit *power = logarithm->powers + 2 * size * (group->first + i - pending - 1);
            summands[i] = (Summand){group->factors[i], group->factors[i], power, power + size};
        }
        digits_combine(ring, sum, summands, group->count + 1, group->divisor, top);
    }
    return DONE;
}
