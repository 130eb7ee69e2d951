"""Complex measurements: making them, units, warnings, identity and text."""

import cmath
import copy
import operator
import pickle

import numpy as np
import pandas as pd
import pytest

import unsicher as us
from tests.checks import assert_is, assert_same, shown
from tests.latex import compile_latex
from unsicher import ComplexMeasurement as Complex
from unsicher import Measurement as M

R, L, C = M(100, 1, "ohm"), M(10, 0.2, "mH"), M(1, 0.02, "uF")
x = M(2, 0.1)
z = Complex(M(3, 0.04), M(-4, 0.04))
v = Complex(M([1.0, 2.0], 0.1), M([3.0, -4.0], 0.2))


def assert_same_parts(first, second):
    assert type(first) is Complex
    assert_same(first.real, second.real)
    assert_same(first.imag, second.imag)


def test_the_reflection_coefficient_of_nist(published):
    case = published["nist_e15"]
    size, phase = (M(case["inputs"][each]["value"], case["inputs"][each]["u"]) for each in ("modulus", "phase"))
    s22, s12, s23, s13 = size * np.exp(1j * phase)
    gamma, expected = s22 - s12 * s23 / s13, case["published"]
    for part, value, u in zip((gamma.real, gamma.imag), expected["value"], expected["u"], strict=True):
        assert_is(part, value, u)
    assert us.correlation(gamma.real, gamma.imag) == shown(expected["r"])


@pytest.mark.parametrize("w", [M(5000, unit="1/s"), M(5, unit="kHz"), M(5000, unit="rad/s"), M([5000], unit="1/s")])
def test_an_impedance(w):
    Z = np.sum(R + 1j * w * L + 1 / (1j * w * C))
    assert str(Z.unit) == "Ω"
    assert_is(Z.real, 100, 1)
    assert_is(Z.imag, 50 - 200, np.hypot(1, 4))
    assert Z.to("kohm").value == pytest.approx(0.1 - 0.15j)
    assert (Z**2).to("ohm^2").value == pytest.approx((100 - 150j) ** 2)
    assert_same_parts(us.sqrt(Z * Z), Z)


def test_a_phase_in_degrees():
    for exp in (np.exp, us.exp):
        turned = exp(1j * M(30, 1, "deg"))
        assert turned.unit is None
        assert_is(turned.imag, 0.5, np.cos(np.pi / 6) * np.pi / 180)
        assert_is(np.angle(turned, deg=True), 30, 1)
    with pytest.warns(UserWarning, match="conversion to radians"):
        1j * M(30, 1, "deg") * np.pi / 180


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: R + 1j * L,
        lambda: R + 1j,
        lambda: 100 + 1j * R,
        lambda: np.exp(1j * R),
        lambda: R**1j,
        lambda: (1j * R) ** x,
        lambda: Complex(R, L),
        lambda: Complex([1j * R, 1j]),
        lambda: M(20, 1, "degC") + 1j * M(1, 1, "K"),
        lambda: (1j * M(1, 1, "K")).to("degC"),
    ],
)
def test_mistakes_with_units(mistake):
    with pytest.raises(us.UnitError):
        mistake()


@pytest.mark.parametrize("j", [1j, np.complex128(1j), np.complex64(1j), np.array(1j), np.array([1j]), [1j]], ids=repr)
@pytest.mark.parametrize("real", [x, M([2.0], 0.1)], ids=["scalar", "array"])
def test_every_kind_of_plain_operand(j, real):
    for product in (j * real, real * j, np.multiply(j, real), operator.imul(real, j), -(real / j)):
        assert_same_parts(product, Complex(0, real))


def test_a_later_change_of_the_callers_array_has_no_effect():
    factors = np.array([1j, 2.0])
    results = [factors * x, factors + x, Complex(factors), v * factors]
    before = list(map(repr, copy.deepcopy([factors * x, factors + x, Complex(factors), v * factors])))
    factors[:] = 7
    assert list(map(repr, results)) == before
    assert not results[0].value.flags.writeable


def test_building():
    assert Complex(z.real, z.imag) == z == Complex(z)
    assert Complex(x, [1, 2]).value.tolist() == [2 + 1j, 2 + 2j]
    assert Complex("1.0(1) V", "500(2) mV").value == 1 + 0.5j
    assert repr(Complex(50 + 10j, unit="ohm")) == "(50 ± 0) Ω + j(10 ± 0) Ω"
    matrix = Complex([[1j * R, R], [0, R.to("kohm")]])
    assert (matrix.shape, matrix.unit, matrix[0, 0], matrix[1][1]) == ((2, 2), R.unit, 1j * R, R)
    assert Complex(np.array([z, z]))[1] == z
    assert list(v) == [v[0], v[1]]


def test_pandas_columns_as_operands():
    column = pd.Series([1.0, 2.0], index=[5, 7])
    assert us.to_series(abs(z * us.from_series(us.to_series(M(column, 0.1))))).index.tolist() == [5, 7]
    assert_same_parts(Complex(1j * column * x), 1j * column.to_numpy() * x)


@pytest.mark.parametrize(
    ("mistake", "advice"),
    [
        (lambda: M(1 + 2j, 0.1), "ComplexMeasurement"),
        (lambda: M([z, z]), r"ComplexMeasurement\(\["),
        (lambda: Complex(1 + 2j, 0.1), "each is real"),
        (lambda: np.imag([z, z]), r"ComplexMeasurement\(\["),
        (lambda: np.angle([z, z]), r"ComplexMeasurement\(\["),
        (lambda: complex(z), "drop the uncertainty"),
        (lambda: cmath.exp(z), "drop the uncertainty"),
        (lambda: np.asarray(v, complex), "drop the uncertainty"),
        (lambda: np.array([z, z], complex), "drop the uncertainty"),
        (lambda: np.asarray(v, float), ".real"),
        (lambda: float(Complex(1, 2)), ".real"),
        (lambda: z < 1, ".real"),
        (lambda: x < z, ".real"),
        (lambda: x // 1j, ".real"),
        (lambda: us.erf(z), ".real"),
        (lambda: np.trapezoid(v.real, v), "in this argument"),
        (lambda: np.add.reduce(v), ".real"),
        (lambda: operator.iadd(np.zeros(2, complex), v), "cannot be written"),
        (lambda: len(z), "single value"),
        (lambda: operator.setitem(v, 0, 1), "cannot be changed"),
    ],
)
def test_errors_name_the_way(mistake, advice):
    with pytest.raises(TypeError, match=advice):
        mistake()


def test_there_is_no_single_u():
    with pytest.raises(AttributeError, match=r"z\.real\.u"):
        _ = z.u
    assert complex(Complex(1, 2)) == 1 + 2j


def test_scalars_fail_as_pythons_do_and_real_functions_stay_real():
    with pytest.raises(ZeroDivisionError):
        z / 0
    with pytest.warns(RuntimeWarning, match="divide by zero"):
        assert np.isinf(v / 0).all()
    for root in (us.sqrt, lambda base: base**0.5):
        with pytest.raises(ValueError, match=r"domain|complex|nonnegative"):
            root(-x)
        assert_is(root(-x + 0j).imag, 2**0.5, 0.05 / 2**0.5)
    assert (us.sqrt(-4 + 0j), type(us.exp(np.array([1j])))) == (2j, np.ndarray)


def test_real_measurements_have_parts_and_a_phase():
    assert np.real(R) is R
    assert np.conj(R) == R
    assert repr(np.imag(R)) == "(0 ± 0) Ω"
    assert np.angle(M([2.0, -2.0], 0.1, "V"), deg=True).value.tolist() == [0, 180]
    assert (np.iscomplexobj(R), np.iscomplexobj(z)) == (False, True)


@pytest.fixture(params=["scalar", "array"])
def zero(request):
    return M(0.0 if request.param == "scalar" else [0.0, 0.0], 0.1)


@pytest.mark.parametrize(
    "formula",
    [
        lambda d: np.exp(1j * d),
        lambda d: x * np.exp(-1j * d) ** 2 / (1 + 1j),
        lambda d: np.e ** (1j * d),
        lambda d: (x + 1j * d) * (x - 1j * d),
        lambda d: (x + 1j * d) ** 2,
        lambda d: np.sqrt(d - 4 + 0j),
        lambda d: np.log(d + 4 + 1j * d),
        lambda d: (-x + 1j * d) ** 3,
        lambda d: np.sqrt(0j * d),
        lambda d: np.outer(x + 1j * d, x + 1j * d),
    ],
)
def test_no_warning_at_regular_points(formula, zero):
    result = formula(zero)
    assert "nan" not in f"{result} {result:polar}"


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        (lambda d: np.sqrt(-1 + 0.05j + 1j * d), "branch cut"),
        (lambda d: np.log(-1 + 1j * d), "branch cut"),
        (lambda d: (-1 + 1j * d) ** 0.3, "branch cut"),
        (lambda d: np.arcsin(2 + 1j * d), "branch cut"),
        (lambda d: np.arctan(2j + d), "branch cut"),
        (lambda d: np.sqrt(1j * d), "no finite slope"),
        (lambda d: np.arcsin(1 + 1j * d), "no finite slope"),
        (lambda d: abs(d + 1j * d), "no finite slope"),
        (lambda d: np.angle(d + 1j * d), "no finite slope"),
        (lambda d: (1j * d) ** 2, "slope"),
        (lambda d: np.cos(1j * d), "slope"),
        (lambda d: (1j * d) * d, "slope"),
        (lambda d: abs(1 + np.exp(1j * d)), "slope"),
    ],
)
def test_warnings_at_irregular_points(formula, cause, zero):
    with pytest.warns(us.NonlinearityWarning, match=cause):
        repr(formula(zero))


def test_a_second_order_term_that_does_not_matter_gives_no_warning(zero):
    assert np.all(((1j * zero) ** 2 + z).real.u == 0.04)


def test_identity():
    for each in (z, v):
        for twin in (copy.copy(each), copy.deepcopy(each), pickle.loads(pickle.dumps(each)), each + 0):
            assert np.array_equal(twin, each)
            assert not np.any((twin - each).imag.u)
    assert z != Complex(z.real, M(-4, 0.04))
    assert (v == v[0]).tolist() == [True, False]
    assert z != "z"
    for one, other in ((x + 0j, x), (Complex(1, 2), 1 + 2j), (R + 1j * R, (R + 1j * R).to("kohm"))):
        assert one == other
        assert other == one
        assert hash(one) == hash(other)
    assert (bool(z), bool(z - z)) == (True, False)


@pytest.mark.parametrize(
    ("spec", "text"),
    [
        ("", "(3.00 ± 0.04) V - j(4.00 ± 0.04) V"),
        ("ascii comma", "(3,00 +/- 0,04) V - j(4,00 +/- 0,04) V"),
        ("html", "(3.00 ± 0.04) V − j(4.00 ± 0.04) V"),
        ("concise", "3.00(4) V - j4.00(4) V"),
        ("percent", "(3.00 V ± 1.4 %) - j(4.00 V ± 1.0 %)"),
        ("+.1f", "(+3.0 ± 0.0) V - j(4.0 ± 0.0) V"),
        (">36", "  (3.00 ± 0.04) V - j(4.00 ± 0.04) V"),
        ("latex", r"(3.00 \pm 0.04)\,\mathrm{V} - \mathrm{j}\,(4.00 \pm 0.04)\,\mathrm{V}"),
        ("siunitx", r"\ensuremath{\qty{3.00 \pm 0.04}{\volt} - \mathrm{j}\,\qty{4.00 \pm 0.04}{\volt}}"),
        # 0.04 / 5 is 0.458°.
        ("polar", "(5.00 ± 0.04) V ∠ (-53.1 ± 0.5) °"),
        ("polar 2", "(5.000 ± 0.040) V ∠ (-53.13 ± 0.46) °"),
        ("percent polar", "(5.00 V ± 0.8 %) ∠ (-53.1 ± 0.5) °"),
    ],
)
def test_specs(spec, text):
    assert format(z.with_unit("V"), spec) == text


def test_latex_compiles(tmp_path):
    values = [z, v.with_unit("ohm"), np.outer(v, v) * 1e9]
    texts = [f"${each:latex {form}}$ {each:siunitx comma {form}}" for each in values for form in ("", "polar")]
    assert compile_latex("\n\n".join(texts), tmp_path, ["siunitx"]).exists()


def test_text():
    assert z.format(polar=True) == z.format("polar") == f"{z:polar}"
    assert repr(z * 1e-7) == "(3.00 ± 0.04) × 10⁻⁷ - j(4.00 ± 0.04) × 10⁻⁷"
    assert repr(Complex(x, M(-1e-9, 0.1))) == "(2.00 ± 0.10) + j(0.00 ± 0.10)"
    assert v.with_unit("V").format("concise", "comma") == "[1,00(10) + j3,00(20); 2,00(10) - j4,00(20)] V"
    assert z._repr_latex_() == r"$(3.00 \pm 0.04) - \mathrm{j}\,(4.00 \pm 0.04)$"
    with us.options(decimal=","):
        assert str(z) == "(3,00 ± 0,04) - j(4,00 ± 0,04)"
    with pytest.raises(us.UnsicherError, match="polar"):
        f"{z:polr}"


def test_a_name_goes_to_the_parts_and_survives(tmp_path):
    named = z.named("Z 1")
    assert (named.name, named.real.name, named.imag.name) == ("Z 1", "Re Z 1", "Im Z 1")
    assert_same_parts(named, z)
    us.save(tmp_path / "z.json", named)
    assert us.load(tmp_path / "z.json").name == pickle.loads(pickle.dumps(named)).name == "Z 1"
    assert z.name is (2 * named).name is Complex(x.named("Re a"), x.named("Im b")).name is None
    assert us.table([v.named("Z")]) == us.table({"Z": v})
    assert us.Formula("P = a^2")(z).name == "P"


@pytest.mark.parametrize("damping", [0.1, M(0.1, 0.01), np.array([0.1, 0.3])])
def test_a_plain_damping_beside_a_phase_in_degrees(damping):
    phase = M(30, 1, "°")
    for exponent in (-damping + 1j * phase, 1j * phase - damping):
        assert_same_parts(np.exp(exponent), np.exp(-damping) * np.exp(1j * phase.to(None)))
    with pytest.warns(UserWarning, match="counts as radians"):
        20j + 1j * phase


def test_a_phasor_keeps_its_size_without_a_warning():
    phasor = np.exp(1j * M(0, 0.01))
    assert abs(pickle.loads(pickle.dumps(phasor))).u == 0
    assert abs(phasor * np.array([2, 0])).u.tolist() == [0, 0]
    with pytest.warns(us.NonlinearityWarning):
        abs(phasor * M(0, 0.1))


@pytest.mark.parametrize("scale", [1e-290, 1e-170, 1e170, 1e290])
def test_a_divisor_whose_square_leaves_the_floats(scale):
    assert_same_parts(1 / (z * scale) * scale, 1 / z)
    assert_same_parts(1j / (x * scale) * scale, 1j / x)
    assert_same_parts(np.reciprocal(v * [scale, 1]) * [scale, 1], 1 / v)


@pytest.mark.parametrize("options", [{}, {"axis": 0}, {"axis": -1, "keepdims": True}, {"keepdims": True}])
def test_the_norm(options):
    matrix = Complex([v, [z, x]])
    assert_same(np.linalg.norm(matrix, **options), np.sqrt(np.sum(abs(matrix) ** 2, **options)))


def test_a_table_of_complex_numbers():
    frame = pd.DataFrame({"a": [1j, 2], "b": [3.0, 4.0]})
    assert_same_parts(z * frame, z * frame.to_numpy())


@pytest.mark.parametrize(
    ("mistake", "advice"),
    [
        # On objects, NumPy would square them without conjugating.
        (lambda: np.linalg.norm([z, z]), r"ComplexMeasurement\(\["),
        (lambda: np.linalg.norm(np.array([z, z])), r"ComplexMeasurement\(\["),
        (lambda: np.linalg.norm(v, 1), "ord="),
        (lambda: np.linalg.solve([[z, 1], [2, z]], [1, 0]), r"ComplexMeasurement\(\["),
        (lambda: 1j * us.to_series(v.real), "us.from_series"),
        (lambda: us.to_series(v.real) + z, "us.from_series"),
        (lambda: cmath.phase(z), "np.angle in place of"),
        (lambda: np.emath.sqrt(x), r"x \+ 0j"),
        (lambda: x < 1j, r"abs\(z\) or np.angle"),
    ],
)
def test_advice_where_other_code_takes_values_to_be_real(mistake, advice):
    with pytest.raises(TypeError, match=advice):
        mistake()
