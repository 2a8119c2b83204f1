/* What all of the kernel's loops share. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef __int128 int128;
typedef unsigned __int128 uint128;

/* The bounds that keep word arithmetic from overflowing. D may be 16 times the limit that users see. */
#define MAX_PRIME (1 << 14)
#define MAX_DISCRIMINANT 2000000000

typedef enum { DONE, NO_MEMORY, INTERRUPTED, NOT_INTEGRAL } Outcome;

/* ax² + bxy + cy², with the root w = (b + √D)/2a. */
typedef struct {
    int64_t a, b, c;
} Form;

/* Runs Python's signal handlers; true if one raised. Every long loop polls it. */
bool interrupted(void);

/* 12k·s(h, k), an integer, for the Dedekind sum of coprime 0 ≤ h < k; by the reciprocity law. */
static inline int64_t scaled_dedekind_sum(int64_t h, int64_t k) {
    return h ? (h * h + k * k + 1 - 3 * h * k - k * scaled_dedekind_sum(k % h, h)) / h : 0;
}
