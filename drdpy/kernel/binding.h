/* What the files of the Python interface share. They check the bounds that keep the loops from overflowing. */
#pragma once

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "common.h"

extern PyMethodDef digit_methods[];

/* Raise what the outcome calls for; an interruption has raised already. */
static inline PyObject *fail(Outcome outcome) {
    if (outcome == NO_MEMORY) return PyErr_NoMemory();
    if (outcome == NOT_INTEGRAL) PyErr_SetString(PyExc_ArithmeticError, "the smoothed measure is not integral");
    return NULL;
}

static inline bool require(bool condition, const char *message) {
    if (!condition) PyErr_SetString(PyExc_OverflowError, message);
    return condition;
}
