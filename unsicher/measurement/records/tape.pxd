# C types for tape.py.

cimport cython

cdef object _Source


@cython.locals(registry=dict, pending=tuple, weight=double, slope=double, other_slope=double, sensitivity=double, total=double)
cpdef dict sweep(tape)
