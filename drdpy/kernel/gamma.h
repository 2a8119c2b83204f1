/* The two parts of the double gamma function G, summed along a path of forms.
 *
 * On a path each form (a, b, c) is followed by some (c, 2nc − b, ·), whose root is n − 1/w. The centres t are
 * −(p − 1)/2, …, (p − 1)/2, or 0 and 1 for p = 2. */
#pragma once

#include "logarithm.h"
#include "power_series.h"

/* The bound on a path's coefficients. With it a²t² stays inside a pass, for every centre t. */
#define MAX_PATH_ENTRY (1 << 17)

/* sum = Σ_w (S_∞(w) + Σ_t S_|t|(±1/(w + t)))/w, with the sign of t. Row t is S_t, and the last row is S_∞. */
Outcome gamma_series(const SeriesTable *table, Digit *sum, const Form *path, size_t count, size_t top);
/* sum = Σ_w Σ_t f_t(w)·log(w + t), scaled as by `scaled_logarithm`, where f_0 = (1 − p)(w − p/w), and otherwise
 * f_t = (1 − p)(w + 1/w) + 12p·s(t, p). It takes one logarithm for each form, and two more. */
Outcome gamma_logarithms(const Logarithm *logarithm, Digit *sum, const Form *path, size_t count);
