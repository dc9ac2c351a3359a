"""One constant ratio across rows, and the factor behind it if there is one."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Positions
from parity_audit._core.words import gap_text
from parity_audit._explain.comparison import Quantity
from parity_audit._explain.constant import STEADY, Constant, constants
from parity_audit._explain.factors import FALSE_ALARMS, Factor, Search, matches
from parity_audit._explain.hypothesis import Hypothesis
from parity_audit._explain.ranking import Ranking, rank

_MACHINE = 1e-12
"""Fifteen saved digits, less what a matrix inversion loses."""
_SCATTERS = 30
"""An error that all rows share, such as a solver's, can be many times their scatter."""
_SHARES_OF_ROOTS = (0.8, 0.2)
_LUCK_FOR_A = FALSE_ALARMS / 10
_VARIANCE_NAME = re.compile(  # `vcov`, `sigma2`, `resid_variance`
    r"(?<![a-z])(v?cov|var|mse|s2|(sigma|tau)(2|_?sq))|variance", re.IGNORECASE
)


class _Found(NamedTuple):
    ranking: Ranking
    root: bool
    """The ratio is the factor's square root, as it is for standard errors."""
    has_n: bool


def constant_ratios(quantity: Quantity, rows: Positions) -> Iterator[Hypothesis]:
    ours, theirs = quantity.values(rows)
    logs = np.log(theirs / ours)
    # Any two counts, such as 189 and 188, make a quotient of whole numbers.
    are_counts = (ours % 1 == 0) & (theirs % 1 == 0)
    usable = np.isfinite(logs) & (logs != 0) & ~are_counts
    groups = list(constants(rows[usable], logs[usable], quantity.blur[rows[usable]]))
    for constant in groups:
        sizes = quantity.comparison.sample_sizes(constant.rows)
        found = _factor_behind(quantity, constant, sizes, FALSE_ALARMS / len(groups))
        our_values, _ = quantity.values(constant.rows)
        if found:
            yield _factor_hypothesis(quantity, constant, found)
        elif np.ptp(np.abs(our_values)) > 0:
            yield _plain_hypothesis(quantity, constant, sizes)


def _factor_behind(
    quantity: Quantity, constant: Constant, sizes: list[int], allowance: float
) -> _Found | None:
    # The rows that share the ratio are the model's coefficients, unless it is one among many.
    is_stray = len(constant.rows) == 1 < quantity.row_count
    coefficients = None if is_stray else len(constant.rows)
    scatters = _SCATTERS if constant.scatter <= STEADY * abs(constant.centre) else 1
    for root, share in zip(_roots(quantity, constant), _SHARES_OF_ROOTS, strict=False):
        power = 2 if root else 1
        search = Search(
            size=power * abs(constant.centre),
            tolerance=power * (constant.blur + max(_MACHINE, scatters * constant.scatter)),
            uncertainty=power * max(constant.blur, constant.scatter, 1e-15),
            coefficients=coefficients,
        )
        for n in tuple(sizes) or (None,):
            found = list(matches(search, n))
            ranking = rank(found, allowance * share / max(len(sizes), 1), n, coefficients)
            if ranking:
                return _Found(ranking, root, has_n=bool(sizes))
    return None


def _roots(quantity: Quantity, constant: Constant) -> tuple[bool, ...]:
    """Whether to try a factor's square root, the factor itself or both, the likelier first."""
    names = map(quantity.pair.name, constant.rows[:20].tolist())
    holds_variances = quantity.name == "estimate" and all(map(_VARIANCE_NAME.search, names))
    if holds_variances or _VARIANCE_NAME.search(quantity.name):
        return False, True
    # 1.05 is 21/20, but far more often it is just 1.05.
    tolerance = _MACHINE + min(constant.blur + constant.scatter, 1e-7)
    larger = math.exp(min(abs(constant.centre), 1))
    if any(abs(ratio - round(ratio, 3)) <= tolerance for ratio in (larger, 1 / larger)):
        return ()
    return True, False


def _observation(quantity: Quantity, constant: Constant) -> str:
    observation = f"The ratio is {constant.text} in {quantity.share(constant.rows)}"
    if len(constant.rows) == 1:
        return f"{observation} ({quantity.comparison.names(constant.rows)})."
    return f"{observation}, constant to {gap_text(max(constant.scatter, constant.blur, 1e-16))}."


def _plain_hypothesis(quantity: Quantity, constant: Constant, sizes: list[int]) -> Hypothesis:
    searched = f"with n = {' or '.join(map(str, sizes))}" if sizes else "(the files give no one n)"
    whose = f"{quantity.side}'s {quantity.noun}"
    return Hypothesis(
        code="constant_ratio",
        kind="pattern",
        cells={quantity.name: constant.rows},
        summary=f"{whose} look like ours × {constant.text}, a constant of unknown origin",
        evidence=f"{_observation(quantity, constant)} No degrees-of-freedom or cluster factor "
        f"{searched} fits closely enough to be claimed.",
        advice="Look for one number that scales every row, such as a variance, bandwidth or unit.",
        grade="C",
        reason=f"{whose} are ours times {constant.text}",
        details={"ratio": float(np.exp(min(constant.centre, 700)))},
        mechanism=constant.text,
    )


def _factor_hypothesis(quantity: Quantity, constant: Constant, found: _Found) -> Hypothesis:
    best, rivals, outranked = found.ranking
    factor, is_inverse = best.factor, constant.centre < 0
    above, below = (factor.below, factor.above) if is_inverse else (factor.above, factor.below)
    quotient = " × ".join(f"{a}/{b}" for a, b in zip(above, below, strict=True))
    times = f"√({quotient})" if found.root else quotient
    article = "the inverse of the" if is_inverse else "the"
    cause = ", or ".join(f"{article} {_named(each, found)}" for each in (factor, *rivals[:1]))
    whose = f"{quantity.side}'s {quantity.noun}"
    is_certain = not rivals and found.has_n and best.luck <= _LUCK_FOR_A
    advice = "Confirm it in each side's documentation: grade A says that both are documented."
    if not is_certain:
        advice = "Find the factor in each side's documentation, and only then give it grade A."
    misfit = best.misfit / 2 if found.root else best.misfit
    return Hypothesis(
        code="cluster_factor" if "G" in factor.integers else "degrees_of_freedom",
        kind="convention",
        cells={quantity.name: constant.rows},
        summary=f"{whose} look like ours × {times}, {cause}",
        evidence=f"{_observation(quantity, constant)} The factor matches it to "
        f"{gap_text(max(misfit, 1e-16))}.{_doubts(found)}",
        advice=advice,
        grade="A" if is_certain else "C",
        reason=_ascii(f"{whose} are ours times {times}, {cause}"),
        details={
            "ratio": math.exp(constant.centre),
            "form": factor.form,
            "integers": factor.integers,
            "square_root": found.root,
            "inverse": is_inverse,
            "misfit": misfit,
            "equivalents": [_spelt(each) for each in (*rivals, *outranked)],
            "rivals": [{"form": each.form, "integers": each.integers} for each in rivals],
        },
        mechanism=f"{factor.value} {found.root} {is_inverse}",
    )


def _doubts(found: _Found) -> str:
    _, rivals, outranked = found.ranking
    doubts = ""
    if not found.has_n:
        doubts += " The files give no one n, so the integers come from the ratio alone."
    if rivals:
        doubts += f" The numbers cannot tell it from {'; or '.join(map(_spelt, rivals))}."
    elif outranked:
        others = "; ".join(map(_spelt, outranked))
        doubts += f" Less likely integers give the same ratio: {others}."
    return doubts


def _named(factor: Factor, found: _Found) -> str:
    kind = "cluster" if "G" in factor.integers else "degrees-of-freedom"
    form = f"√({factor.form})" if found.root else factor.form
    return f"{kind} factor {_spelt(factor._replace(form=form))}"


def _spelt(factor: Factor) -> str:
    integers = ", ".join(f"{name} = {value}" for name, value in factor.integers.items())
    return f"{factor.form} with {integers}"


def _ascii(text: str) -> str:
    """So that it can be pasted into a registry of any encoding."""
    return text.replace("√", "sqrt").replace("−", "-").replace("×", "*")
