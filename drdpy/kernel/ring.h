/* Z[θ] modulo p^M in binary, where θ² = δθ + m. It suits the river walk, which multiplies by whole words. */
#pragma once

#include "common.h"

typedef uint64_t limb;

/* Signed multipliers stay below 2^WORD_BITS, so two of their limb products and a carry fit an int128. */
#define WORD_BITS 62

/* A residue is any `size`-limb integer in its class, with p^M < B^(size − 1) for B = 2^64. The spare limb
 * lets an overflow t·B^size be folded back in as t·(B^size mod p^M), so nothing is ever divided. */
typedef struct {
    int64_t p, delta, m;
    size_t size;
    const limb *fold, *negated_fold; /* ±B^size mod p^M */
    size_t powerings, terms;         /* see element_log */
    const limb *series;
    const limb *high_folds;          /* limb j of B^(size + i) mod p^M, at j·size + i */
    limb *scratch;                   /* RING_SCRATCH·size limbs */
} Ring;

#define RING_SCRATCH 8

/* x + yθ. While `rational` holds, y is zero and is not worked on. */
typedef struct {
    limb *x, *y;
    bool rational;
} Element;

/* The element 1, stored in 2·size limbs. */
Element element_one(const Ring *ring, limb *storage);
void element_subtract(const Ring *ring, Element *element, const Element *other);
void element_scale(const Ring *ring, Element *element, limb factor);
/* Multiply by x + yθ, where |x| + |y| and |my| are below 2^WORD_BITS. */
void element_multiply_small(const Ring *ring, Element *element, int64_t x, int64_t y);
/* The two arguments may be the same element. */
void element_multiply(const Ring *ring, Element *element, const Element *factor);
/* Multiply both by the denominator's conjugate. A rational logarithm costs a third of any other. */
void element_rationalise(const Ring *ring, Element *numerator, Element *denominator);
/* Replace the unit u by Σ_{k=1..terms} series[k]·z^k, where 1 + z = u^((p² − 1)·p^powerings). */
Outcome element_log(const Ring *ring, Element *element);
