/* The Python interface to the river walk and the cones; see _native.pyi. */
#include "binding.h"
#include "cones.h"
#include "moments.h"
#include "river.h"

#define STORED_ELEMENTS 4

bool interrupted(void) { return PyErr_CheckSignals() < 0; }

/* A ring, and room for some elements after its scratch space. Free `ring->scratch` afterwards. */
static bool open_ring(PyObject *description, long long D, Ring *ring, limb **storage) {
    long long p;
    const char *fold, *negated_fold, *high_folds, *series;
    Py_ssize_t bytes, negated_bytes, high_bytes, series_bytes, powerings;
    if (!PyArg_ParseTuple(description, "Ly#y#y#ny#", &p, &fold, &bytes, &negated_fold, &negated_bytes, &high_folds,
                          &high_bytes, &powerings, &series, &series_bytes)
        || !require(p > 1 && p < MAX_PRIME && D > 4 && D < MAX_DISCRIMINANT, "p or D is out of range")
        || !require(bytes >= 16 && bytes % 8 == 0 && negated_bytes == bytes && series_bytes % bytes == 0
                        && high_bytes == bytes * (bytes / 8) && powerings >= 0, "malformed ring"))
        return false;
    size_t size = (size_t)bytes / 8;
    *ring = (Ring){p, D & 1, D / 4, size, (const limb *)fold, (const limb *)negated_fold, (size_t)powerings,
                   (size_t)(series_bytes / bytes), (const limb *)series, (const limb *)high_folds,
                   malloc((RING_SCRATCH + 2 * STORED_ELEMENTS) * (size_t)bytes)};
    if (!ring->scratch) return PyErr_NoMemory();
    *storage = ring->scratch + RING_SCRATCH * size;
    return true;
}

static PyObject *river_log(const Ring *ring, Tally *tally, PyObject *entry, limb *storage) {
    long long a, b, c, r, s, t, u, D = tally->D, n = tally->n;
    if (!require(PyTuple_Check(entry), "malformed form")
        || !PyArg_ParseTuple(entry, "LLLLLLL", &a, &b, &c, &r, &s, &t, &u)
        || !require(0 < a && a < D && 0 < b && b < D && -D < c && c < 0 && b * b - 4 * a * c == D && b > llabs(a + c),
                    "the form is not reduced")
        || !require(0 <= r && r < n && 0 <= s && s < n && 0 <= t && t < n && 0 <= u && u < n,
                    "the automorph is not reduced mod n"))
        return NULL;
    Element elements[STORED_ELEMENTS], *numerator = elements, *denominator = elements + 1;
    for (size_t i = 0; i < STORED_ELEMENTS; i++) elements[i] = element_one(ring, storage + 2 * i * ring->size);
    Outcome outcome = tally_rivers(tally, (Form){a, b, c}, (int64_t[]){r, s, t, u});
    if (outcome == DONE) outcome = tally_product(ring, tally, elements, elements + 2);
    element_rationalise(ring, numerator, denominator);
    if (outcome == DONE) outcome = element_log(ring, numerator);
    if (outcome == DONE) outcome = element_log(ring, denominator);
    if (outcome != DONE) return fail(outcome);
    element_subtract(ring, numerator, denominator);
    return PyBytes_FromStringAndSize((char *)storage, (Py_ssize_t)(2 * ring->size * sizeof(limb)));
}

static PyObject *scaled_river_logs(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *description, *entries;
    long long D, n;
    double regulator;
    Ring ring;
    Tally tally;
    limb *storage = NULL;
    if (!PyArg_ParseTuple(arguments, "O!LLdO!", &PyTuple_Type, &description, &D, &n, &regulator, &PyTuple_Type,
                          &entries)
        || !require(D > 0 && n > 0 && (double)n * n * D < (double)MAX_WIDTH * MAX_WIDTH, "n is out of range")
        || !require(D % 4 < 2 && sqrt((double)D) != floor(sqrt((double)D)), "D is not a discriminant")
        || !open_ring(description, D, &ring, &storage))
        return NULL;
    Outcome outcome = tally_open(&tally, ring.p, D, n, regulator);
    PyObject *logs = outcome == DONE ? PyList_New(PyTuple_GET_SIZE(entries)) : fail(outcome);
    for (Py_ssize_t i = 0; logs && i < PyTuple_GET_SIZE(entries); i++) {
        PyObject *value = river_log(&ring, &tally, PyTuple_GET_ITEM(entries, i), storage);
        if (value) PyList_SET_ITEM(logs, i, value);
        else Py_CLEAR(logs);
    }
    tally_close(&tally);
    free(ring.scratch);
    return logs;
}

static bool read_fan(PyObject *description, long long f, Fan *fan) {
    long long rays[4], first_trace, last_trace, norm;
    const char *quotients;
    Py_ssize_t bytes;
    if (!PyArg_ParseTuple(description, "(LL)(LL)LLLy#", rays, rays + 1, rays + 2, rays + 3, &first_trace,
                          &last_trace, &norm, &quotients, &bytes))
        return false;
    *fan = (Fan){{rays[0], rays[1]}, {rays[2], rays[3]}, first_trace, last_trace, norm,
                 (const int64_t *)quotients, (size_t)bytes / 8};
    bool valid = norm > 0;
    int128 total = 0;
    for (int i = 0; i < 4; i++) valid &= 0 <= rays[i] && rays[i] < f;
    for (size_t i = 0; i < fan->count; i++) valid &= fan->quotients[i] > 0, total += fan->quotients[i];
    return require(valid && total < MAX_QUOTIENT_SUM, "the fan is out of range");
}

static PyObject *smoothed_product(PyObject *Py_UNUSED(module), PyObject *arguments) {
    long long f, D, ell;
    PyObject *first, *second;
    Fan plain, smoothing;
    int64_t product[2];
    int direct = false;
    if (!PyArg_ParseTuple(arguments, "LLLO!O!|p", &f, &D, &ell, &PyTuple_Type, &first, &PyTuple_Type, &second, &direct)
        || !require(f > 2 && (direct || f == 4 ? f < MAX_CONE_MODULUS : f < MAX_PRIME && f % 2) && D > 0,
                    "f or D is out of range")
        || !read_fan(first, f, &plain) || !read_fan(second, f, &smoothing))
        return NULL;
    Outcome outcome = (direct || f == 4 ? riemann_product : riemann_product_by_lines)(f, D & 1, D / 4 % f, ell, &plain,
                                                                                      &smoothing, product);
    return outcome == DONE ? Py_BuildValue("LL", (long long)product[0], (long long)product[1]) : fail(outcome);
}

static PyMethodDef methods[] = {
    {"moved_moments", moved_moments, METH_VARARGS, NULL},
    {"scaled_river_logs", scaled_river_logs, METH_VARARGS, NULL},
    {"smoothed_product", smoothed_product, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "_native", .m_methods = methods};

PyMODINIT_FUNC PyInit__native(void) {
    PyObject *module = PyModule_Create(&definition);
    if (module && (PyModule_AddIntMacro(module, MAX_WIDTH) < 0 || PyModule_AddFunctions(module, digit_methods) < 0))
        Py_CLEAR(module);
    return module;
}
