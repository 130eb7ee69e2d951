"""Whether two results agree."""

import math
from dataclasses import dataclass

from unsicher.errors import UnsicherError
from unsicher.measurement import Measurement, access
from unsicher.notation import Printable, escape, inline, write_measurement, write_number
from unsicher.settings import Options
from unsicher.statistics import student
from unsicher.statistics.argument_checks import scalar
from unsicher.statistics.number_text import number
from unsicher.units import has_offset

# A verdict holds while the p-value is at least that of this many standard deviations of a normal distribution.
_VERDICTS = {2: "consistent", 3: "in tension", math.inf: "significantly different"}
# Values that differ by this many steps of a float differ only by rounding.
_ROUNDING_STEPS = 8
# From here on, Student's distribution is the normal one for all that a reader cares.
_MANY_DOF = 1000


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Printable):
    """The `difference`, its size in standard uncertainties (`sigmas`), the two-sided `p_value`, and a `verdict`.

    Get one from `us.compare`; the constructor is not public.

    >>> result = us.compare(Measurement(32, 2), 35)
    >>> result.sigmas, result.verdict
    (1.5, 'consistent')
    """

    difference: Measurement
    sigmas: float
    p_value: float
    verdict: str
    _is_widened: bool

    def _written(self, style: Options) -> str:
        d = self.difference
        difference = inline(write_measurement(d.value, access.quiet_u(d), d.unit, style), style)
        sigmas = inline(write_number(self.sigmas, style, places=1), style)
        notes = " without widening" if self._is_widened else ""
        if (dof := d.dof) < _MANY_DOF:
            notes += f" at {number(int(dof) if dof.is_integer() else dof, style, 3)} degrees of freedom"
        verdict = escape(f"The values are {self.verdict}: their difference", style)
        return f"{verdict} {difference} is {sigmas} sigma{notes} (p = {number(self.p_value, style, 2)})."


def compare(a: object, b: object) -> Comparison:
    """Test whether two values agree within the uncertainty of their difference, correlation included.

    A plain number is taken in the other's unit. The p-value comes from Student's t with the effective degrees of
    freedom. The verdict is "consistent" down to p = 0.0455 (2 sigma), "in tension" down to 0.0027 (3 sigma), and else
    "significantly different".

    >>> us.compare(Measurement(32, 2), 35)
    The values are consistent: their difference -3.0 ± 2.0 is 1.5 sigma (p = 0.13).
    """
    first, second = scalar(a, "compare"), scalar(b, "compare")
    if isinstance(access.operand(a, texts=True), float):
        first = first.with_unit(second.unit)
    if isinstance(access.operand(b, texts=True), float):
        second = second.with_unit(first.unit)
    if second.unit and has_offset(second.unit):
        access.check_temperature(first, second.unit)
    # Converted first, since in a subtraction kelvins would count as a step on the Celsius scale.
    difference = first - (second.to(first.unit) if first.unit and second.unit else second)
    u = student.standard_u(difference)
    if not math.isfinite(difference.value) or math.isnan(u):
        raise UnsicherError(f"Only finite values can be compared, not {first} and {second}.")
    sigmas, p_value = 0.0, 1.0
    if difference.value and max(abs(difference.value), u) > _ROUNDING_STEPS * math.ulp(first.value):
        sigmas = abs(difference.value) / u if u else math.inf
        p_value = student.tail_probability(difference.dof if math.isfinite(u) else math.inf, sigmas)
    verdict = next(
        words for limit, words in _VERDICTS.items() if p_value >= student.tail_probability(math.inf, limit + 1e-9)
    )
    return Comparison(difference, sigmas, p_value, verdict, u != difference.u)
