/* Moves p-adic distributions on Z_p by Möbius maps; see moments.py for the meaning and for the bounds.

   A number is a row of signed digits in the base B = p^width, least first. Digits need not be reduced, and
   dropping the high ones reduces the number modulo a power of p. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdint.h>

#include "moments.h"
#include "ring.h"

/* Larger entries, or more moves to one target, could overflow a word. */
#define MAX_BASE_TIMES_ENTRY ((int64_t)1 << 58)
#define MAX_BASE_TIMES_MOVES ((int64_t)1 << 61)

/* weight·(alpha·x + beta)/(gamma·x + delta), with delta·inverse = 1 modulo the base. */
typedef struct {
    int64_t target, source, weight, alpha, beta, gamma, delta, inverse;
} Move;

/* Adds the first `rows` moments of the moved distribution to `total`. `state` holds `count` moments and a zero.

   After j steps, state[k] is the integral of g(x)^j·x^k, modulo p^(count - j - k). The next state n satisfies
   delta·n[k] + gamma·n[k + 1] = beta·state[k] + alpha·state[k + 1], and is found digit by digit. */
static void add_moved(const Move *move, int64_t base, const size_t *lengths, size_t count, size_t rows,
                      int64_t *restrict state, int64_t *restrict above, int64_t *restrict total) {
    const size_t stride = lengths[count];
    const int64_t alpha = move->alpha, beta = move->beta, gamma = move->gamma;
    const int64_t delta = move->delta, inverse = move->inverse;
    const int64_t ratio = (int64_t)(((__int128)inverse << 63) / base);
    const int64_t excess = (int64_t)(((__int128)delta * inverse - 1) / base);
    for (size_t j = 0; j < rows; j++) {
        for (size_t i = 0; i < lengths[count - j]; i++) total[j * stride + i] += move->weight * state[i];
        size_t left = count - j - 1;
        if (j + 1 == rows) break;
        memcpy(above, state + left * stride, stride * sizeof(int64_t));
        for (size_t k = left; k--;) {
            int64_t *row = state + k * stride, carry = 0;
            for (size_t i = 0; i < lengths[left - k]; i++) {
                int64_t sum = beta * row[i] + alpha * above[i] - gamma * row[stride + i] + carry;
                /* The quotient is within 2 of sum·inverse/base, so the digit is small and the words may wrap. */
                uint64_t quotient = (uint64_t)(((__int128)sum * ratio) >> 63);
                above[i] = row[i];
                row[i] = (int64_t)((uint64_t)sum * (uint64_t)inverse - quotient * (uint64_t)base);
                carry = (int64_t)(quotient * (uint64_t)delta - (uint64_t)sum * (uint64_t)excess);
            }
            /* The old row has one p-adic digit more than the new one, and the next row needs it. */
            size_t top = lengths[left - k + 1] - 1;
            if (top == lengths[left - k]) above[top] = row[top];
        }
    }
}

static bool within(int64_t value, int64_t bound) { return -bound <= value && value <= bound; }

static bool is_valid(const Move *move, int64_t base, int64_t vectors) {
    int64_t bound = MAX_BASE_TIMES_ENTRY / base;
    return 0 <= move->target && move->target < vectors && 0 <= move->source && move->source < vectors
           && within(move->weight, 1) && within(move->alpha, bound) && within(move->beta, bound)
           && within(move->gamma, bound) && within(move->delta, bound) && 0 < move->inverse && move->inverse < base;
}

PyObject *moved_moments(PyObject *Py_UNUSED(module), PyObject *arguments) {
    long long base;
    const char *move_bytes, *digits;
    Py_ssize_t width, count, rows, move_size, size;
    if (!PyArg_ParseTuple(arguments, "Lnnny#y#", &base, &width, &count, &rows, &move_bytes, &move_size, &digits, &size))
        return NULL;
    if (base < 2 || width < 1 || width > 64 || rows < 1 || rows > count || count > 1 << 20)
        return PyErr_Format(PyExc_OverflowError, "the precision is out of range");
    size_t stride = (size_t)((count + width - 1) / width), words = stride * (size_t)count;
    size_t vectors = (size_t)size / (8 * words), moves = (size_t)move_size / sizeof(Move);
    if (vectors * words * 8 != (size_t)size || moves * sizeof(Move) != (size_t)move_size)
        return PyErr_Format(PyExc_OverflowError, "malformed moments");
    PyObject *result = PyBytes_FromStringAndSize(NULL, size);
    size_t *lengths = malloc(((size_t)count + 1) * sizeof(size_t)), work = 0;
    int64_t *state = calloc(words + 2 * stride, 8), *arrivals = calloc(vectors + 1, 8);
    if (result && !(lengths && state && arrivals)) Py_SETREF(result, PyErr_NoMemory());
    if (result) {
        memset(PyBytes_AS_STRING(result), 0, (size_t)size);
        for (Py_ssize_t n = 0; n <= count; n++) lengths[n] = (size_t)((n + width - 1) / width);
    }
    for (size_t index = 0; result && index < moves; index++) {
        Move move;
        memcpy(&move, move_bytes + index * sizeof(Move), sizeof(Move));
        if (!is_valid(&move, base, (int64_t)vectors) || ++arrivals[move.target] > MAX_BASE_TIMES_MOVES / base) {
            Py_SETREF(result, PyErr_Format(PyExc_OverflowError, "a move is out of range"));
            break;
        }
        memcpy(state, digits + (size_t)move.source * words * 8, words * 8);
        int64_t *total = (int64_t *)PyBytes_AS_STRING(result) + (size_t)move.target * words;
        add_moved(&move, base, lengths, (size_t)count, (size_t)rows, state, state + words + stride, total);
        if ((work += words * (size_t)rows) > 1 << 22) {
            work = 0;
            if (interrupted()) Py_CLEAR(result);
        }
    }
    free(lengths);
    free(state);
    free(arrivals);
    return result;
}
