"""Each of these fails when it runs. mypy must say so beforehand, or it reports the `ignore` as unused."""

from pytest import raises

import unsicher as us
from unsicher import Measurement

x, a = Measurement(1.0, 0.1), Measurement([1.0, 2.0], 0.1)

with raises(AttributeError):
    x.sum()  # type: ignore[attr-defined]
with raises(TypeError):
    x[0]  # type: ignore[index]
with raises(TypeError):
    len(x)  # type: ignore[arg-type]
with raises(TypeError):
    x + "1"  # type: ignore[call-overload]
with raises(AttributeError):
    x.value = 2.0  # type: ignore[misc]
with raises(TypeError):
    a.max().u[0]  # type: ignore[index]
with raises(TypeError):
    Measurement(None)  # type: ignore[call-overload]
with raises(TypeError):
    us.sqrt("4")  # type: ignore[call-overload]
with raises(AttributeError):
    print(us.sqrt(4.0).u)  # type: ignore[attr-defined]
with raises(TypeError):
    us.atan2(x)  # type: ignore[call-overload]
with raises(us.UnsicherError):
    us.covariance(x)  # type: ignore[call-overload]
with raises(IndexError):
    us.from_covariance([1, 2], [[1, 0], [0, 1]])["a"]  # type: ignore[call-overload]

line = us.fit_line([1, 2, 3], [1.0, 2.1, 2.9])

with raises(TypeError):
    us.fit(a, a, "a*x")  # type: ignore[arg-type]
with raises(AttributeError):
    print(us.fit_polynomial([1, 2], a, 1).slope)  # type: ignore[attr-defined]
with raises(TypeError):
    line(1.5)[0]  # type: ignore[index]
with raises(AttributeError):
    print(line.r2.value)  # type: ignore[union-attr]
with raises(TypeError):
    us.plot.fit(a)  # type: ignore[arg-type]
