"""The ways in which an assertion cannot catch a wrong answer, and the likely mistake."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from parity_audit._assertions.evidence import Evidence, Reading
from parity_audit._assertions.source.site import Site
from parity_audit._core.words import budget_text, gap_text
from parity_audit._recorder.formulas import FORMULAS
from parity_audit._registry.model import Policy

_RELATIVE_NAMES = {formula.relative for formula in FORMULAS.values()}
_MOST_DECIMALS = 16
_FAR_BELOW_NOISE = 1e-30
_RELATIVE = "it needs a relative tolerance, and no absolute one"
# 5e7 or 1E+6, where 5e-7 or 1E-6 was meant
_POSITIVE_EXPONENT = re.compile(r"([\d.]+[eE])\+?0*([1-9]\d?)")


class Vacuity(NamedTuple):
    why: str
    hint: str | None = None
    lies_in_tolerances: bool = False
    """Smaller tolerances may mend it."""
    remedy: str | None = None
    """If the rule's do not."""


def vacuity_of(site: Site, evidence: Evidence, policy: Policy) -> Vacuity | None:
    if site.role == "negated":
        return None
    if site.role == "discarded":
        return Vacuity("the result is thrown away", "it needs to be the condition of an `assert`")
    if site.same_sides:
        return Vacuity("it compares a value with itself", "one side should be the reference")
    if _is_always_empty(evidence):
        return Vacuity("the arrays are always empty", "a mask or a slice selects nothing")
    return vacuity_under({}, site, evidence, policy)


def vacuity_under(
    changes: Mapping[str, float], site: Site, evidence: Evidence, policy: Policy
) -> Vacuity | None:
    """What the tolerances let through, with some arguments changed."""
    for name, value in _relative_tolerances(site, evidence):
        if changes.get(name, value) >= 1:
            why = f"its {name} allows an error of {_percent(value)}"
            return Vacuity(why, _slip(site, name, value), lies_in_tolerances=True)
    if evidence.readings and all(each.is_unbounded for each in evidence.readings):
        return Vacuity("its tolerance is infinite")
    readings = [each for each in evidence.readings if each.measured.elements or each.measured.exact]
    if evidence.failed or evidence.unmeasured or not readings:
        return None
    if not all(_zero_passes(each, changes) for each in readings) or _is_noise(evidence, policy):
        return None
    why = f"zero would pass, since the values are at most {gap_text(evidence.size)}"
    slips = (_lost_sign(argument.text) for argument in site.arguments.values())
    return Vacuity(why, next(filter(None, slips), None), lies_in_tolerances=True, remedy=_RELATIVE)


def _is_always_empty(evidence: Evidence) -> bool:
    if not evidence.readings or evidence.failed or evidence.unmeasured:
        return False
    return not any(each.measured.elements or each.measured.exact for each in evidence.readings)


def _relative_tolerances(site: Site, evidence: Evidence) -> list[tuple[str, float]]:
    if not evidence.readings:
        named = ((name, each.value) for name, each in site.arguments.items())
        return [(name, value) for name, value in named if value and name in _RELATIVE_NAMES]
    return [
        (reading.measured.parameter_for(name) or name, value)
        for reading in evidence.readings
        for name, value in reading.tolerances.items()
        if name == reading.formula.relative
    ]


def _zero_passes(reading: Reading, changes: Mapping[str, float]) -> bool:
    """The largest value is the hardest for zero to match, and NaN or text is beyond it."""
    measured = reading.measured
    tolerances = {
        name: changes.get(measured.parameter_for(name) or "", value)
        for name, value in reading.strictest.items()
    }
    allowed: float = reading.formula.allowed(tolerances, measured.size)
    return not measured.exact and measured.size < allowed


def _is_noise(evidence: Evidence, policy: Policy) -> bool:
    """Noise around zero differs between the sides by as much as its own size."""
    gap = max(each.measured.gap for each in evidence.readings)
    size = evidence.size
    if size > policy.zero:
        return size < 1 and gap >= size / 2
    if 0 < gap < size / 1000:
        return False  # a tiny p-value, on whose leading digits both sides agree
    return not 0 < size < _FAR_BELOW_NOISE or gap > size


def _slip(site: Site, name: str, value: float) -> str | None:
    argument = site.arguments.get(name)
    lost_sign = _lost_sign(argument.text) if argument else None
    if lost_sign:
        return lost_sign
    if value.is_integer() and 1 < value <= _MOST_DECIMALS:
        return f"{budget_text(value)} looks like a number of decimals"
    return None


def _lost_sign(text: str) -> str | None:
    written = _POSITIVE_EXPONENT.fullmatch(text)
    return f"{text} looks like {written[1]}-{written[2]} without its minus" if written else None


def _percent(fraction: float) -> str:
    return f"{fraction:,.0%}" if fraction < 100 else f"{fraction:,.7g} times the value"
