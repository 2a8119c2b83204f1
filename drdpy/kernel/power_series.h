/* Power series over Z_p at real quadratic points of small height. */
#pragma once

#include "digits.h"

/* Horner's rule takes up to this many terms in one pass. */
#define MAX_BLOCK 8
/* A form's coefficients stay below this, so that at least one term fits a pass. */
#define MAX_FORM_ENTRY ((int64_t)1 << 57)

typedef struct {
    DigitRing ring;
    size_t rows, length;
    Digit *coefficients; /* row by row, each `size` digits long; MAX_BLOCK zeros follow each row */
    uint32_t *zeros;     /* for each coefficient, how many low digits are zero in it and in all later ones of its row */
    Digit *value;        /* room for one element */
} SeriesTable;

/* The ring must be open. The coefficients start as zeros. */
Outcome series_table_open(SeriesTable *table, size_t rows, size_t length);
void series_table_close(SeriesTable *table);
void series_table_set_row(SeriesTable *table, size_t row, const Digit *coefficients, size_t count);
/* sum += Σ c_n·wⁿ to `top` digits, at the form's root w. p must not divide a. */
void add_series_value(const SeriesTable *table, Digit *sum, size_t row, Form form, size_t top);
