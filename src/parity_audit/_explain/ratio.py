"""One constant ratio across rows, and the factor behind it if there is one."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Floats, Positions
from parity_audit._core.words import gap_text
from parity_audit._explain.case import Case
from parity_audit._explain.factors import FALSE_ALARMS, Fit, best_fit, equivalents
from parity_audit._explain.hypothesis import Hypothesis

_MACHINE = 1e-12
"""Fifteen saved digits, less what a matrix inversion loses."""
_STEADY = 1e-4
"""Ratios are one constant if they vary by less than this part of their distance from 1."""
_SCATTERS = 30
"""An error that all rows share, such as a solver's, can be many times their scatter."""
_MOST_GROUPS = 5
_VARIANCE_NAME = re.compile(r"(?<![a-z])(v?cov|var|mse|s2|(sigma|tau)(2|_?sq))|variance", re.I)


class Constant(NamedTuple):
    """In logs, theirs over ours."""

    centre: float
    scatter: float
    blur: float
    """How far rounding leaves the centre open."""


def constant_ratios(case: Case, rows: Positions) -> Iterator[Hypothesis]:
    ours, theirs = case.values(rows)
    logs = np.log(theirs / ours)
    usable = np.isfinite(logs) & (logs != 0)
    groups = list(_groups(case, rows[usable], logs[usable]))
    for group, constant in groups:
        sizes = _sample_sizes(case, group)
        fit = best_fit(
            constant.centre,
            tolerance=constant.blur + max(_MACHINE, _SCATTERS * constant.scatter),
            uncertainty=max(constant.blur, constant.scatter, 1e-15),
            sizes=sizes,
            roots=_roots(case, group, constant),
            allowance=FALSE_ALARMS / len(groups),
        )
        if fit:
            yield _factor_hypothesis(case, group, constant, fit, sizes)
        elif np.ptp(np.abs(case.values(group)[0])) > 0:
            yield _plain_hypothesis(case, group, constant, sizes)


def _groups(case: Case, rows: Positions, logs: Floats) -> Iterator[tuple[Positions, Constant]]:
    """All the rows if they share a ratio, or else the few large groups that do."""
    if not len(rows):
        return
    if constant := _constant(logs, case.blur[rows]):
        yield rows, constant
        return
    order = np.argsort(logs)
    rows, logs = rows[order], logs[order]
    blur = case.blur[rows]
    apart = np.diff(logs) > _STEADY * np.abs(logs[1:]) + blur[1:] + blur[:-1]
    edges = np.concatenate(([0], np.flatnonzero(apart) + 1, [len(rows)]))
    for index in np.flatnonzero(np.diff(edges) * _MOST_GROUPS >= len(rows)):
        part = slice(edges[index], edges[index + 1])
        # Among coarse numbers, some few will always seem to share a ratio.
        sharp = blur[part].max() <= 10 * _STEADY * np.abs(logs[part]).min()
        if sharp and (constant := _constant(logs[part], blur[part])):
            yield np.sort(rows[part]), constant


def _constant(logs: Floats, blur: Floats) -> Constant | None:
    low, high = float((logs - blur).max()), float((logs + blur).min())
    constant = Constant((low + high) / 2, max(low - high, 0), max(high - low, 0) / 2)
    size = abs(constant.centre)
    telling = np.count_nonzero(blur <= size / 100) >= min(2, len(logs))
    return constant if telling and constant.scatter <= _STEADY * size else None


def _sample_sizes(case: Case, rows: Positions) -> list[int]:
    """The n of these rows, or failing that the one n of each file."""
    found: set[float] = set()
    tables = case.pair.subject, case.pair.reference
    for table, column in zip(tables, case.pair.cells("n"), strict=True):
        stated = column.values[rows][column.reported[rows]]
        if not len(stated) and (whole := table.columns.get("n")):
            stated = whole.values[whole.reported]
        if len(stated) and stated.min() == stated.max():
            found.add(float(stated[0]))
    return sorted(int(n) for n in found if n.is_integer() and 2 < n < 1e12)


def _roots(case: Case, rows: Positions, constant: Constant) -> tuple[bool, ...]:
    """Whether to try a factor's square root, the factor itself or both, the likelier first."""
    names = (case.pair.name(row) for row in rows[:20].tolist())
    if _VARIANCE_NAME.search(case.quantity) or (
        case.quantity == "estimate" and all(map(_VARIANCE_NAME.search, names))
    ):
        return False, True
    # 1.05 is 21/20, but far more often it is just 1.05.
    for ratio in (math.exp(min(abs(constant.centre), 1) * sign) for sign in (1, -1)):
        if abs(ratio - round(ratio, 3)) <= _MACHINE + min(constant.blur + constant.scatter, 1e-7):
            return ()
    return True, False


def _observation(case: Case, rows: Positions, constant: Constant) -> str:
    spread = max(constant.scatter, constant.blur, 1e-16)
    steady = f", constant to {gap_text(spread)}" if len(rows) > 1 else f" ({case.names(rows)})"
    return f"The ratio is {_ratio_text(constant)} in {case.share(rows)}{steady}."


def _ratio_text(constant: Constant) -> str:
    """With enough digits to show its distance from 1."""
    digits = max(8, 3 - math.floor(math.log10(abs(constant.centre))))
    return f"{np.exp(constant.centre):.{digits}g}"


def _plain_hypothesis(
    case: Case, rows: Positions, constant: Constant, sizes: list[int]
) -> Hypothesis:
    ratio = _ratio_text(constant)
    searched = f"with n = {' or '.join(map(str, sizes))}" if sizes else "(the files give no one n)"
    return Hypothesis(
        "constant_ratio",
        "pattern",
        rows,
        f"{case.side}'s {case.noun} look like ours × {ratio}, a constant of unknown origin",
        f"{_observation(case, rows, constant)} No degrees-of-freedom or cluster factor "
        f"{searched} fits closely enough to be claimed.",
        "Look for one number that scales every row, such as a variance, bandwidth or unit.",
        f"{case.side}'s {case.noun} are ours times {ratio}",
        {"ratio": float(np.exp(min(constant.centre, 700)))},
    )


def _factor_hypothesis(
    case: Case, rows: Positions, constant: Constant, fit: Fit, sizes: list[int]
) -> Hypothesis:
    factor, larger = fit.factor, constant.centre > 0
    above, below = (factor.above, factor.below) if larger else (factor.below, factor.above)
    quotient = " × ".join(f"{a}/{b}" for a, b in zip(above, below, strict=True))
    integers = ", ".join(f"{name} = {value}" for name, value in factor.integers.items())
    clustered = "G" in factor.integers
    name = "cluster factor" if clustered else "degrees-of-freedom factor"
    times, form = (f"√({text})" if fit.root else text for text in (quotient, factor.form))
    cause = f"the {'' if larger else 'inverse of the '}{name} {form} with {integers}"
    others = equivalents(factor, factor.integers.get("n", sizes[0]) if sizes else None)
    evidence = [
        _observation(case, rows, constant),
        f"The factor matches it to {gap_text(max(fit.misfit, 1e-16))}.",
    ]
    if not sizes:
        evidence.append("The files give no one n, so the integers come from the ratio alone.")
    if others:
        evidence.append(f"Other integers give the same ratio: {'; '.join(others)}.")
    reason = f"{case.side}'s {case.noun} are ours times {times}, {cause}"
    return Hypothesis(
        "cluster_factor" if clustered else "degrees_of_freedom",
        "convention",
        rows,
        f"{case.side}'s {case.noun} look like ours × {times}, {cause}",
        " ".join(evidence),
        "Confirm it in each side's documentation: grade A says that both are documented.",
        # Plain ASCII can be pasted into a registry of any encoding.
        reason.replace("√", "sqrt").replace("−", "-").replace("×", "*"),
        {
            "ratio": math.exp(constant.centre),
            "form": factor.form,
            "integers": factor.integers,
            "square_root": fit.root,
            "inverse": not larger,
            "misfit": fit.misfit,
            "equivalents": others,
        },
    )
