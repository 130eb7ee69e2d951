"""Advice in place of attributes that other packages have, and that are no part of the interface.

Each is a descriptor, since a `__getattr__` on the class would slow down the loading of every attribute.
"""

from typing import Any, NoReturn

from unsicher.measurement.records.scipy_callers import advice_for_scipy


class _Absent:
    def __init__(self, advice: str, owner: str = "A measurement") -> None:
        self._advice, self._owner = advice, owner

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: Any, owner: type) -> NoReturn:
        raise AttributeError(f"{self._owner} has no {self._name}. {advice_for_scipy() or self._advice}")


_VALUE_AND_U = "Its value is .value, and its standard uncertainty is .u."


class AbsentNames:
    __slots__ = ()

    # Code that asks for a dtype goes on to treat a measurement as NumPy's own array, so it must stop here.
    dtype = _Absent(
        "Pass Measurement([a, b, …]) to NumPy in place of a list, and calculate with a DataFrame column by column, as "
        "in df.apply(lambda column: column * x)."
    )

    n = _Absent(_VALUE_AND_U)
    s = _Absent(_VALUE_AND_U)
    nominal_value = _Absent(_VALUE_AND_U)
    nominal_values = _Absent(_VALUE_AND_U)
    std_dev = _Absent(_VALUE_AND_U)
    std_devs = _Absent(_VALUE_AND_U)
    sdev = _Absent(_VALUE_AND_U)
    val = _Absent(_VALUE_AND_U)
    error = _Absent(_VALUE_AND_U)
    uncertainty = _Absent(_VALUE_AND_U)

    def __dir__(self) -> list[str]:
        return [name for name in super().__dir__() if not isinstance(vars(AbsentNames).get(name), _Absent)]


def _only_of_parts() -> _Absent:
    advice = "Ask its parts, as in z.real.u and z.imag.u, or its size and phase, abs(z) and np.angle(z)."
    return _Absent(advice, "A complex measurement")


class AbsentFromComplex:
    __slots__ = ()

    u, relative, variance = _only_of_parts(), _only_of_parts(), _only_of_parts()
    u_random, u_systematic, sensitivity = _only_of_parts(), _only_of_parts(), _only_of_parts()
    phase, angle, std_dev = _only_of_parts(), _only_of_parts(), _only_of_parts()
    dtype = _Absent(
        "Pass us.ComplexMeasurement([a, b, …]) to NumPy in place of a list, and us.ComplexMeasurement(df) in place of "
        "a DataFrame.",
        "A complex measurement",
    )

    def __dir__(self) -> list[str]:
        return [name for name in super().__dir__() if not isinstance(vars(AbsentFromComplex).get(name), _Absent)]
