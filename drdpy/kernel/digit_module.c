/* The Python interface to the loops that work in digits; see _native.pyi. Elements travel as arrays of digits.
 * A handle holds scratch space, so it serves one call at a time. */
#include "binding.h"
#include "gamma.h"

#define LOGARITHM "drdpy.logarithm"
#define SERIES_TABLE "drdpy.series_table"
/* Splitting costs the square of the length, so digits.py halves longer numbers first. */
#define MAX_SPLIT 24

static bool require_radix(long long p, Py_ssize_t width, Py_ssize_t size) {
    bool valid = p > 1 && p < MAX_PRIME && width > 0 && width < 64 && size > 0 && size < 1 << 24;
    int128 bound = valid ? PRODUCT_HEADROOM((int128)size) : 0;
    for (Py_ssize_t i = 0; i < width && valid; i++) valid = (bound *= p) < (int128)1 << 62;
    return require(valid, "the radix is out of range");
}

static bool enter_field(DigitRing *ring, long long D) {
    if (!require(D > 4 && D < MAX_DISCRIMINANT && D % 4 < 2, "D is out of range")) return false;
    digit_ring_set_field(ring, D);
    return true;
}

static bool require_top(const DigitRing *ring, Py_ssize_t top) {
    return require(top > 0 && (size_t)top <= ring->size, "the number of digits is out of range");
}

static bool require_form(const DigitRing *ring, Form form, int64_t bound) {
    bool small = -bound < form.a && form.a < bound && -bound < form.b && form.b < bound && -bound < form.c
                 && form.c < bound;
    return require(small && (int128)form.b * form.b - (int128)4 * form.a * form.c == 4 * ring->m + ring->delta
                       && form.a % ring->p && form.c % ring->p, "a form is out of range");
}

static bool require_path(const DigitRing *ring, const Form *path, Py_ssize_t bytes) {
    bool valid = require(bytes > 0 && (size_t)bytes % sizeof(Form) == 0, "malformed path");
    for (size_t i = 0; valid && i < (size_t)bytes / sizeof(Form); i++) {
        valid = require_form(ring, path[i], MAX_PATH_ENTRY);
        if (valid && i)
            valid = require(path[i].a == path[i - 1].c && (path[i].b + path[i - 1].b) % (2 * path[i].a) == 0,
                            "the forms of a path are not neighbours");
    }
    return valid;
}

/* The element as bytes, or the outcome's error. It frees the element. */
static PyObject *hand_over(const DigitRing *ring, Digit *element, Outcome outcome) {
    Py_ssize_t bytes = (Py_ssize_t)(2 * ring->size * sizeof(Digit));
    PyObject *result = outcome == DONE ? PyBytes_FromStringAndSize((char *)element, bytes) : fail(outcome);
    free(element);
    return result;
}

/* The lowest `count` digits of a number that comes as little-endian words. */
static PyObject *digits_of(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const char *number;
    long long radix;
    Py_ssize_t bytes, count;
    uint64_t words[MAX_SPLIT];
    Digit digits[MAX_SPLIT];
    if (!PyArg_ParseTuple(arguments, "y#Ln", &number, &bytes, &radix, &count)
        || !require(radix > 1 && count >= 0 && count <= MAX_SPLIT && bytes == 8 * count, "malformed number"))
        return NULL;
    memcpy(words, number, (size_t)bytes);
    for (Py_ssize_t i = 0, length = count; i < count; i++) {
        uint64_t remainder = 0;
        while (length && !words[length - 1]) length--;
        for (Py_ssize_t j = length; j-- > 0;) {
            uint64_t quotient = (uint64_t)(((uint128)remainder << 64 | words[j]) / (uint64_t)radix);
            remainder = words[j] - quotient * (uint64_t)radix, words[j] = quotient;
        }
        digits[i] = (Digit)remainder;
    }
    return PyBytes_FromStringAndSize((char *)digits, bytes);
}

static void free_logarithm(PyObject *handle) {
    Logarithm *logarithm = PyCapsule_GetPointer(handle, LOGARITHM);
    logarithm_close(logarithm);
    free(logarithm);
}

static PyObject *open_logarithm(PyObject *Py_UNUSED(module), PyObject *arguments) {
    long long p, denominators;
    Py_ssize_t width, size, powerings, terms;
    if (!PyArg_ParseTuple(arguments, "LnnnnL", &p, &width, &size, &powerings, &terms, &denominators)
        || !require_radix(p, width, size)
        || !require(powerings >= 0 && terms > 0 && terms < 1 << 24 && denominators > 0 && denominators <= terms,
                    "the series is out of range"))
        return NULL;
    Logarithm *logarithm = calloc(1, sizeof(Logarithm));
    PyObject *handle = logarithm ? PyCapsule_New(logarithm, LOGARITHM, free_logarithm) : PyErr_NoMemory();
    if (!handle) return free(logarithm), NULL;
    Outcome outcome = digit_ring_open(&logarithm->ring, p, (size_t)width, (size_t)size);
    if (outcome == DONE) outcome = logarithm_open(logarithm, (size_t)powerings, (size_t)terms, denominators);
    if (outcome == DONE) return handle;
    Py_DECREF(handle);
    return fail(outcome);
}

static PyObject *logarithm_of(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *handle;
    Logarithm *logarithm;
    long long D;
    const char *given;
    Py_ssize_t bytes;
    if (!PyArg_ParseTuple(arguments, "OLy#", &handle, &D, &given, &bytes)
        || !(logarithm = PyCapsule_GetPointer(handle, LOGARITHM)) || !enter_field(&logarithm->ring, D)
        || !require((size_t)bytes == 2 * logarithm->ring.size * sizeof(Digit), "malformed element"))
        return NULL;
    Digit *unit = digits_allocate(&logarithm->ring, 1);
    Outcome outcome = unit ? scaled_logarithm(logarithm, memcpy(unit, given, (size_t)bytes)) : NO_MEMORY;
    return hand_over(&logarithm->ring, unit, outcome);
}

static PyObject *path_logarithms(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *handle;
    Logarithm *logarithm;
    long long D;
    const Form *path;
    Py_ssize_t bytes;
    if (!PyArg_ParseTuple(arguments, "OLy#", &handle, &D, &path, &bytes)
        || !(logarithm = PyCapsule_GetPointer(handle, LOGARITHM)) || !enter_field(&logarithm->ring, D)
        || !require_path(&logarithm->ring, path, bytes))
        return NULL;
    Digit *sum = digits_allocate(&logarithm->ring, 1);
    Outcome outcome = sum ? gamma_logarithms(logarithm, sum, path, (size_t)bytes / sizeof(Form)) : NO_MEMORY;
    return hand_over(&logarithm->ring, sum, outcome);
}

static void free_series_table(PyObject *handle) {
    SeriesTable *table = PyCapsule_GetPointer(handle, SERIES_TABLE);
    series_table_close(table);
    free(table);
}

static PyObject *open_series_table(PyObject *Py_UNUSED(module), PyObject *arguments) {
    long long p;
    Py_ssize_t width, size, rows, length;
    if (!PyArg_ParseTuple(arguments, "Lnnnn", &p, &width, &size, &rows, &length) || !require_radix(p, width, size)
        || !require(rows > 0 && length >= 0 && (double)rows * (double)(length + MAX_BLOCK) * (double)size < 0x1p56,
                    "the table is out of range"))
        return NULL;
    SeriesTable *table = calloc(1, sizeof(SeriesTable));
    PyObject *handle = table ? PyCapsule_New(table, SERIES_TABLE, free_series_table) : PyErr_NoMemory();
    if (!handle) return free(table), NULL;
    Outcome outcome = digit_ring_open(&table->ring, p, (size_t)width, (size_t)size);
    if (outcome == DONE) outcome = series_table_open(table, (size_t)rows, (size_t)length);
    if (outcome == DONE) return handle;
    Py_DECREF(handle);
    return fail(outcome);
}

static PyObject *set_series_row(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *handle;
    SeriesTable *table;
    const Digit *coefficients;
    Py_ssize_t row, bytes;
    if (!PyArg_ParseTuple(arguments, "Ony#", &handle, &row, &coefficients, &bytes)
        || !(table = PyCapsule_GetPointer(handle, SERIES_TABLE)))
        return NULL;
    size_t each = table->ring.size * sizeof(Digit), count = (size_t)bytes / each;
    if (!require((size_t)row < table->rows && (size_t)bytes % each == 0 && count + MAX_BLOCK <= table->length,
                 "malformed row"))
        return NULL;
    series_table_set_row(table, (size_t)row, coefficients, count);
    Py_RETURN_NONE;
}

typedef struct {
    int64_t row;
    Form form;
    int64_t weight;
} Term;

/* The arguments (table, D, bytes, top) of both sums. */
static SeriesTable *read_sum(PyObject *arguments, const void *items, Py_ssize_t *bytes, Py_ssize_t *top) {
    PyObject *handle;
    SeriesTable *table;
    long long D;
    bool valid = PyArg_ParseTuple(arguments, "OLy#n", &handle, &D, items, bytes, top)
                 && (table = PyCapsule_GetPointer(handle, SERIES_TABLE)) && enter_field(&table->ring, D)
                 && require_top(&table->ring, *top);
    return valid ? table : NULL;
}

static PyObject *series_total(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const Term *terms;
    Py_ssize_t bytes, top;
    SeriesTable *table = read_sum(arguments, &terms, &bytes, &top);
    if (!table || !require((size_t)bytes % sizeof(Term) == 0, "malformed terms")) return NULL;
    const DigitRing *ring = &table->ring;
    Digit *sum = digits_allocate(ring, 2), *value = sum + 2 * ring->size;
    Outcome outcome = sum ? DONE : NO_MEMORY;
    for (const Term *term = terms; term < terms + (size_t)bytes / sizeof(Term) && outcome == DONE; term++) {
        if (!require((size_t)term->row < table->rows && llabs(term->weight / MAX_FORM_ENTRY) == 0, "malformed term")
            || !require_form(ring, term->form, MAX_FORM_ENTRY) || interrupted())
            return free(sum), NULL;
        digits_set(ring, value, 0);
        add_series_value(table, value, (size_t)term->row, term->form, (size_t)top);
        digits_add_small_multiple(ring, sum, sum, value, term->weight, 0, ring->one, (size_t)top);
    }
    return hand_over(ring, sum, outcome);
}

static PyObject *path_series(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const Form *path;
    Py_ssize_t bytes, top;
    SeriesTable *table = read_sum(arguments, &path, &bytes, &top);
    if (!table || !require_path(&table->ring, path, bytes)
        || !require(table->rows == (size_t)table->ring.p / 2 + 2, "the table is not that of G"))
        return NULL;
    Digit *sum = digits_allocate(&table->ring, 1);
    Outcome outcome = sum ? gamma_series(table, sum, path, (size_t)bytes / sizeof(Form), (size_t)top) : NO_MEMORY;
    return hand_over(&table->ring, sum, outcome);
}

PyMethodDef digit_methods[] = {
    {"digits_of", digits_of, METH_VARARGS, NULL},
    {"open_logarithm", open_logarithm, METH_VARARGS, NULL},
    {"logarithm_of", logarithm_of, METH_VARARGS, NULL},
    {"path_logarithms", path_logarithms, METH_VARARGS, NULL},
    {"open_series_table", open_series_table, METH_VARARGS, NULL},
    {"set_series_row", set_series_row, METH_VARARGS, NULL},
    {"series_total", series_total, METH_VARARGS, NULL},
    {"path_series", path_series, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
