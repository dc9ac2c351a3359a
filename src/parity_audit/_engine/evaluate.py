"""The one function that judges, for every command."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from parity_audit._core.findings import Finding, Place
from parity_audit._core.table import Floats, Mask
from parity_audit._engine import conclusions
from parity_audit._engine.absences import Absence, find_absences
from parity_audit._engine.gaps import Gaps, measure
from parity_audit._engine.near_zero import near_zero
from parity_audit._engine.outcome import Outcome
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Metric
from parity_audit._rules.absence import Occasion
from parity_audit._rules.rule import Equal, Rule, RuleSet, SameBand, SameSign, SameStars, Within


class Evaluation(NamedTuple):
    pair: Pair
    rules: RuleSet
    outcomes: list[Outcome]
    """One for each rule, in their order."""
    absences: list[Absence]


class HiddenBreach(NamedTuple):
    """Cells near zero that agree only because they were compared absolutely."""

    outcome: Outcome
    rows: Mask
    rules: RuleSet


def evaluate(pair: Pair, rules: RuleSet) -> Evaluation:
    meter = _Meter(pair, rules)
    outcomes = [_apply(rule, meter) for rule in rules.rules]
    return Evaluation(pair, rules, outcomes, list(find_absences(pair, rules)))


def breach_findings(
    evaluation: Evaluation, module: str | None, place: Place | None = None
) -> Iterator[Finding]:
    """For every rule but a budget's, whose breaches on all sides make one finding."""
    for outcome in evaluation.outcomes:
        rule = outcome.rule
        is_budget = isinstance(rule, Within) and rule.budget is not None
        if not is_budget and np.count_nonzero(outcome.broken):
            where = rule.bands.place if isinstance(rule, SameBand) else place
            yield Finding(rule.code, "error" if rule.binding else "warning", module, outcome, where)
        if outcome.near_zero is None:
            continue
        if outcome.near_zero.escaped.any():
            breach = HiddenBreach(outcome, outcome.near_zero.escaped, evaluation.rules)
            yield Finding("near_zero", "error", module, breach, place)
        if outcome.near_zero.doubtful.any():
            breach = HiddenBreach(outcome, outcome.near_zero.doubtful, evaluation.rules)
            yield Finding("near_zero", "warning", module, breach, place)


class _Meter:
    """Measures each metric of a pair once, however many rules use it."""

    def __init__(self, pair: Pair, rules: RuleSet) -> None:
        self.pair, self.zero = pair, rules.zero
        self._rerun = rules.occasion == Occasion.RERUN
        self._measured: dict[Metric, Gaps] = {}

    def gaps(self, metric: Metric) -> Gaps:
        if metric not in self._measured:
            self._measured[metric] = measure(self.pair, metric, self.zero, rerun=self._rerun)
        return self._measured[metric]


def _apply(rule: Rule, meter: _Meter) -> Outcome:
    pair = meter.pair
    if isinstance(rule, Within):
        return _within(rule, meter)
    if isinstance(rule, Equal):
        return _equal(rule, meter)
    if isinstance(rule, SameStars):
        sameness = conclusions.same_stars(pair, rule.levels)
    elif isinstance(rule, SameBand):
        sameness = conclusions.same_bands(pair, rule.bands)
    elif isinstance(rule, SameSign):
        sameness = conclusions.same_signs(pair)
    else:
        sameness = conclusions.same_significance(pair, _moved(meter))
    tested = rule.rows & sameness.compared
    return Outcome(pair, rule, tested, tested, tested & sameness.differs, classes=sameness.classes)


def _equal(rule: Equal, meter: _Meter) -> Outcome:
    tested = rule.rows & meter.pair.shared(rule.quantity)
    if not np.count_nonzero(tested):
        return Outcome(meter.pair, rule, tested, tested, tested)
    gaps = meter.gaps(Metric("abs", rule.quantity))
    return Outcome(meter.pair, rule, tested, tested & gaps.evidence, tested & ~gaps.within(0), gaps)


def _within(rule: Within, meter: _Meter) -> Outcome:
    gaps = meter.gaps(rule.metric)
    limit: float | Floats = rule.limit
    if rule.follows_estimate:
        limit = limit + np.nan_to_num(_carried(meter.pair, rule.quantity) / gaps.scale)
    tested, evidence = rule.rows & gaps.compared, rule.rows & gaps.evidence
    open_rows = evidence
    if rule.or_absolute is not None:
        open_rows = evidence & ~meter.gaps(Metric("abs", rule.quantity)).within(rule.or_absolute)
    holds = gaps.within(limit)
    near = None
    if rule.metric.kind == "rel":
        near = near_zero(gaps, open_rows & holds, rule.limit, meter.zero)
    return Outcome(meter.pair, rule, tested, evidence, open_rows & ~holds, gaps, near_zero=near)


def _moved(meter: _Meter) -> Mask:
    """The rows in which a number that bears on significance has changed at all."""
    quantities = {"estimate", "se", "t", "p"} & set(meter.pair.quantities)
    moved = np.zeros(len(meter.pair), dtype=bool)
    for quantity in quantities:
        moved |= ~meter.gaps(Metric("abs", quantity)).within(0)
    return moved


def _carried(pair: Pair, quantity: str) -> Floats:
    """Twice the change that the moves of each row's estimate and error would cause."""
    estimate, old_estimate = (column.values for column in pair.cells("estimate"))
    se, old_se = (column.values for column in pair.cells("se"))
    _, old = pair.cells(quantity)
    with np.errstate(all="ignore"):
        moved = np.abs(estimate - old_estimate)
        stretched = np.abs(se / old_se - 1)
        if quantity in ("t", "p"):
            change = (moved + np.abs(old_estimate) * stretched) / old_se
        else:
            change = moved + np.abs(old.values - old_estimate) * stretched
    carried: Floats = 2 * np.nan_to_num(change, posinf=0, neginf=0)
    return carried
