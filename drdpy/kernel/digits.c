#include "digits.h"

#include <stdlib.h>
#include <string.h>

/* 1/value mod 2^64. An odd number is its own inverse mod 8, and each step doubles the bits. */
static uint64_t word_inverse(uint64_t value) {
    uint64_t inverse = value;
    for (int step = 0; step < 5; step++) inverse *= 2 - value * inverse;
    return inverse;
}

Outcome digit_ring_open(DigitRing *ring, int64_t p, size_t width, size_t size) {
    int64_t radix = 1;
    for (size_t i = 0; i < width; i++) radix *= p;
    int64_t word = (int64_t)(((int128)1 << 64) % radix), square = (int64_t)((int128)word * word % radix);
    *ring = (DigitRing){.p = p, .width = width, .size = size};
    ring->radix = p == 2 ? (Radix){radix, 0, (int)width} : (Radix){radix, word_inverse((uint64_t)radix), 0};
    /* Constants of size at most R/2 keep a settled digit below R. */
    ring->one = p == 2 ? (Divisor){1, 1, 0}
                       : (Divisor){1, word - (2 * word > radix) * radix, square - (2 * square > radix) * radix};
    ring->inverses = malloc((size_t)p * sizeof(uint16_t));
    ring->scratch = calloc(DIGIT_SCRATCH * size, sizeof(Digit));
    if (!ring->inverses || !ring->scratch) return NO_MEMORY;
    ring->inverses[0] = 0, ring->inverses[1] = 1;
    for (int64_t i = 2; i < p; i++) ring->inverses[i] = (uint16_t)((p - p / i) * ring->inverses[p % i] % p);
    return DONE;
}

void digit_ring_close(DigitRing *ring) { free(ring->inverses), free(ring->scratch); }

void digit_ring_set_field(DigitRing *ring, int64_t D) { ring->delta = D & 1, ring->m = D / 4; }

Digit *digits_allocate(const DigitRing *ring, size_t count) { return calloc(2 * count * ring->size, sizeof(Digit)); }

/* Newton's method from the inverse mod p, on numbers that carry a factor 2^64. */
Divisor divisor_of(const DigitRing *ring, int64_t value) {
    Radix radix = ring->radix;
    if (radix.shift) return (Divisor){value, (int64_t)word_inverse((uint64_t)value), 0};
    int64_t residue = value % ring->p, scaled = montgomery(radix, (int128)value * ring->one.high);
    int64_t inverse = montgomery(radix, (int128)ring->inverses[residue + (residue < 0) * ring->p] * ring->one.high);
    for (size_t known = 1; known < ring->width; known *= 2) {
        int64_t product = montgomery(radix, (int128)scaled * inverse);
        inverse = montgomery(radix, (int128)inverse * (2 * ring->one.low - product));
    }
    return (Divisor){value, inverse, montgomery(radix, (int128)inverse * ring->one.high)};
}

void digits_set(const DigitRing *ring, Digit *result, Digit value) {
    memset(result, 0, 2 * ring->size * sizeof(Digit));
    result[0] = value;
}

void digits_copy(const DigitRing *ring, Digit *result, const Digit *element) {
    memmove(result, element, 2 * ring->size * sizeof(Digit));
}

void digits_combine(const DigitRing *ring, Digit *result, const Summand *summands, size_t count, Divisor divisor,
                    size_t top) {
    const Radix radix = ring->radix;
    const size_t size = ring->size;
    int64_t x_carry = 0, y_carry = 0;
    for (size_t i = 0; i < top; i++) {
        int128 x = 0, y = 0;
        for (const Summand *term = summands; term < summands + count; term++) {
            x += (int128)term->x_factor * term->x[i];
            y += (int128)term->y_factor * term->y[i];
        }
        result[i] = settle(radix, divisor, x + x_carry, &x_carry);
        result[size + i] = settle(radix, divisor, y + y_carry, &y_carry);
    }
}

void digits_add_small_multiple(const DigitRing *ring, Digit *result, const Digit *base, const Digit *element,
                               int64_t x, int64_t y, Divisor divisor, size_t top) {
    const Digit *second = element + ring->size;
    Summand summands[3] = {{x, y, element, element}, {ring->m * y, x + ring->delta * y, second, second}};
    if (base) summands[2] = (Summand){divisor.value, divisor.value, base, base + ring->size};
    digits_combine(ring, result, summands, base ? 3 : 2, divisor, top);
}

static size_t low_zeros(const DigitRing *ring, const Digit *element, size_t top) {
    size_t count = 0;
    while (count < top && !element[count] && !element[ring->size + count]) count++;
    return count;
}

static bool is_rational(const DigitRing *ring, const Digit *element, size_t top) {
    for (size_t i = 0; i < top; i++)
        if (element[ring->size + i]) return false;
    return true;
}

/* Digit j of each of `count` products, one under the other in `lefts` and `rights`. A square has each term twice. */
static inline __attribute__((always_inline)) void products(const DigitRing *ring, Digit *results,
                                                           const Digit *const lefts[3], const Digit *const rights[3],
                                                           size_t left_zeros, size_t right_zeros, size_t top,
                                                           int count, bool square) {
    const Radix radix = ring->radix;
    const Divisor one = ring->one;
    int64_t carries[3] = {0};
    for (size_t j = 0; j < top; j++) {
        int128 sums[3] = {0};
        size_t stop = square ? (j + 1) / 2 : j < right_zeros ? 0 : j - right_zeros + 1;
        for (size_t i = left_zeros; i < stop; i++)
            for (int k = 0; k < count; k++) sums[k] += (int128)lefts[k][i] * rights[k][j - i];
        for (int k = 0; k < count; k++) {
            if (square) sums[k] = 2 * sums[k] + (j % 2 ? 0 : (int128)lefts[k][j / 2] * lefts[k][j / 2]);
            results[(size_t)k * ring->size + j] = settle(radix, one, sums[k] + carries[k], &carries[k]);
        }
    }
}

/* Karatsuba's three products, in scratch coordinates 0 to 4. */
void digits_multiply(const DigitRing *ring, Digit *result, const Digit *left, const Digit *right, size_t top) {
    const size_t size = ring->size, left_zeros = low_zeros(ring, left, top), right_zeros = low_zeros(ring, right, top);
    Digit *xx = ring->scratch, *yy = xx + size, *mixed = yy + size, *left_sum = mixed + size;
    Digit *right_sum = left_sum + size;
    const Digit *const lefts[3] = {left, left + size, left_sum}, *const rights[3] = {right, right + size, right_sum};
    if (is_rational(ring, left, top) && is_rational(ring, right, top)) {
        products(ring, xx, lefts, rights, left_zeros, right_zeros, top, 1, false);
        memcpy(result, xx, top * sizeof(Digit));
        memset(result + size, 0, top * sizeof(Digit));
        return;
    }
    for (size_t i = 0; i < top; i++) left_sum[i] = left[i] + left[size + i], right_sum[i] = right[i] + right[size + i];
    if (left == right) products(ring, xx, lefts, lefts, left_zeros, left_zeros, top, 3, true);
    else products(ring, xx, lefts, rights, left_zeros, right_zeros, top, 3, false);
    Summand summands[3] = {{1, -1, xx, xx}, {ring->m, ring->delta - 1, yy, yy}, {0, 1, mixed, mixed}};
    digits_combine(ring, result, summands, 3, ring->one, top);
}

/* Newton's step v ↦ v(2 − uv), in scratch coordinates 5 to 8, from the first digit of u′/N(u). */
void digits_invert(const DigitRing *ring, Digit *result, const Digit *unit) {
    const size_t size = ring->size;
    Digit *inverse = ring->scratch + 5 * size, *error = inverse + 2 * size;
    digits_set(ring, error, 0);
    digits_set(ring, inverse, 0);
    Summand conjugate[2] = {{1, 0, unit, unit}, {ring->delta, -1, unit + size, unit + size}};
    digits_combine(ring, inverse, conjugate, 2, ring->one, 1);
    digits_multiply(ring, error, inverse, unit, 1);
    digits_add_small_multiple(ring, inverse, NULL, inverse, 1, 0, divisor_of(ring, error[0]), 1);
    for (int halvings = 64 - __builtin_clzll(size); halvings-- > 0;) {
        size_t top = ((size - 1) >> halvings) + 1;
        digits_multiply(ring, error, inverse, unit, top);
        error[0] -= 1;
        digits_multiply(ring, error, error, inverse, top);
        Summand step[2] = {{1, 1, inverse, inverse + size}, {-1, -1, error, error + size}};
        digits_combine(ring, inverse, step, 2, ring->one, top);
    }
    digits_copy(ring, result, inverse);
}

/* Uses scratch coordinates 5 and 6. */
void digits_power(const DigitRing *ring, Digit *result, const Digit *element, uint64_t exponent) {
    Digit *base = ring->scratch + 5 * ring->size;
    digits_copy(ring, base, element);
    digits_copy(ring, result, base);
    for (int bit = 62 - __builtin_clzll(exponent); bit >= 0; bit--) {
        digits_multiply(ring, result, result, result, ring->size);
        if (exponent >> bit & 1) digits_multiply(ring, result, result, base, ring->size);
    }
}
