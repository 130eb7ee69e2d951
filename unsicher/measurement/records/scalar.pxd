# C types for scalar.py.

cimport cython
from cpython.object cimport PyObject, PyTypeObject

cdef Py_ssize_t _SLACK
cdef double _SMALLEST, _LARGEST, _INFINITY


cdef class Record:
    cdef public double _value, _scale, _bound
    cdef public Py_ssize_t _cost
    cdef public object _unit, _name, _u, _tape


# Record.__new__(kind), without the detour through Python.
cdef inline _blank(kind):
    no_arguments = ()
    return (<PyTypeObject *>Record).tp_new(<type>kind, <PyObject *>no_arguments, NULL)


@cython.locals(result=Record)
cpdef step(double value, unit, Record x, double slope)

@cython.locals(argument=object, factor=double, slope=double)
cpdef smooth_step(Record x, str name, on_floats, rule)

@cython.locals(result=Record, cost=Py_ssize_t)
cpdef joint_step(double value, unit, Record x, double x_slope, Record y, double y_slope)

@cython.locals(result=Record, cost=Py_ssize_t)
cdef _sum(double value, unit, Record x, Record y, double sign)

@cython.locals(a=double, b=double)
cdef _converted_sum(units, Record x, Record y, double sign)

cdef bint _scales(unit, double factor) except -1
cdef dict _swept(Record x)
cdef _shorten(Record result, Record x, Record y)
