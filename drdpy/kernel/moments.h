/* Möbius maps on the moments of p-adic distributions. */
#pragma once
#include <Python.h>

PyObject *moved_moments(PyObject *module, PyObject *arguments);
