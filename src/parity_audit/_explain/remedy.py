"""The overrides that would register a gap. A fault gets none, since it should be mended."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from parity_audit._budgets.listing import MAIN_QUANTITIES
from parity_audit._core.table import Floats, Positions
from parity_audit._core.words import gap_text
from parity_audit._engine.gaps import measure
from parity_audit._engine.rounding import supported_gaps
from parity_audit._explain.case import Case
from parity_audit._explain.diagnose import Diagnosis
from parity_audit._explain.hypothesis import Cause
from parity_audit._registry.model import Metric, Module, Override, Policy
from parity_audit._tolerances.rule import fitted

_BOUNDS_NOTHING = 1
_MOST_ROWS_NAMED = 60


class Offer(NamedTuple):
    """One budget for some cells."""

    cause: Cause | None
    rows: tuple[str, ...]
    """Empty for the whole side."""
    replaces: Override | None
    """The override that holds these cells now, and must give them up."""
    metric: Metric
    budget: dict[str, Any]
    loosens: bool

    @property
    def bounds(self) -> bool:
        return bool(self.budget["value"] < _BOUNDS_NOTHING)


class Remedy(NamedTuple):
    cause: Cause | None
    entry: dict[str, Any]
    """As it is written in a registry."""
    replaces: Override | None
    loosens: bool


class Remedies:
    """For one reference. What one cause explains in the same rows shares an override."""

    def __init__(self, diagnosis: Diagnosis, module: Module, policy: Policy) -> None:
        self._diagnosis = diagnosis
        self._pair = diagnosis.comparison.pair
        self._policy = policy
        self._gaps: dict[Metric, Floats] = {}
        self._claims = _claims(module, self._pair.side)
        offers = [offer for case in diagnosis.cases for offer in self._offers(case)]
        self.overrides = list(_merged(_worth_pasting(offers), self._pair.side))
        self.withheld = list(dict.fromkeys(each.metric for each in offers if not each.bounds))
        """The metrics that would need a budget so large that it bounds nothing."""

    def _offers(self, case: Case) -> Iterator[Offer]:
        justified = case.budgets and all(each.budget.grade in ("A", "B") for each in case.budgets)
        if justified and not len(case.over):
            return
        ledger, quantity = self._diagnosis.ledger, self._diagnosis.comparison[case.quantity]
        for cause, rows in ledger.by_cause(case.quantity, case.rows).items():
            grade, reason = cause.lead.grade, cause.lead.reason
            if grade:
                reason = f"unexplained: {reason}" if grade == "C" else reason
                yield from self._budgets(case, rows, cause, {"grade": grade, "reason": reason})
        rows = ledger.left(case.quantity, case.over)
        if len(rows):
            gap = gap_text(float(quantity.relative.gap[rows].max()))
            reason = f"unexplained: a relative gap of {gap} against {quantity.side}"
            yield from self._budgets(case, rows, None, {"grade": "C", "reason": reason})

    def _budgets(
        self, case: Case, rows: Positions, cause: Cause | None, grounds: dict[str, str]
    ) -> Iterator[Offer]:
        patterns = self._patterns(case, rows)
        if patterns is None:
            return
        before = {each.budget.metric: each.budget.value for each in case.budgets}
        metrics = list(before) or [Metric("rel", case.quantity)]
        # The relative gap of a p-value grows without limit in the tail, whatever the cause.
        if cause and (cause.lead.kind == "near_zero" or case.quantity == "p"):
            metrics = [Metric("abs", case.quantity)]
        for metric in metrics:
            gap = float(self._supported(metric)[rows].max())
            value = fitted(gap, self._policy)
            if gap <= before.get(metric, -1):
                # A budget that holds is never raised just to reach the usual margin.
                value = min(value, before[metric])
            loosens = bool(before.keys() - metrics) or value > before.get(metric, value)
            budget = {"value": value, **grounds}
            yield Offer(cause, patterns, case.override, metric, budget, loosens)

    def _patterns(self, case: Case, rows: Positions) -> tuple[str, ...] | None:
        """None where there are too many rows to name."""
        other_claims = self._claims[case.quantity] - (case.override is not None)
        if not other_claims and self._is_whole_side(case.quantity, rows):
            return ()
        if len(rows) > _MOST_ROWS_NAMED:
            return None
        return tuple(sorted(self._pair.name(row).replace("*", "?") for row in rows.tolist()))

    def _is_whole_side(self, quantity: str, rows: Positions) -> bool:
        if quantity == "p":
            # Any cause leaves the smallest p-values agreeing, since they are compared absolutely.
            comparison = self._diagnosis.comparison
            telling = comparison["p"].numbers.theirs.values > comparison.zero
            differing = self._diagnosis.ledger.differing["p"]
            return len(rows) == len(differing) and len(rows) >= int(telling.sum())
        return bool(len(rows) == np.count_nonzero(self._pair.shared(quantity)))

    def _supported(self, metric: Metric) -> Floats:
        if metric not in self._gaps:
            gaps = measure(self._pair, metric, self._diagnosis.comparison.zero)
            self._gaps[metric] = supported_gaps(gaps)
        return self._gaps[metric]


def _claims(module: Module, side: str) -> Counter[str]:
    """For each quantity, how many overrides give it a budget against this side."""
    claims: Counter[str] = Counter()
    for override in module.overrides:
        if override.side in (None, side):
            claims.update({budget.metric.quantity for budget in override.budgets})
    return claims


def _worth_pasting(offers: list[Offer]) -> list[Offer]:
    """Where an estimate or its error can have no budget, what follows from it gets none."""
    sources = [each for each in offers if each.metric.quantity in MAIN_QUANTITIES]
    unbounded = {each.cause for each in sources if not each.bounds}
    return [
        each
        for each in offers
        if each.bounds and (each.metric.quantity in MAIN_QUANTITIES or each.cause not in unbounded)
    ]


def _merged(offers: list[Offer], side: str) -> Iterator[Remedy]:
    groups: dict[object, list[Offer]] = {}
    for offer in offers:
        groups.setdefault((offer.cause, offer.rows, offer.replaces), []).append(offer)
    for group in groups.values():
        first = group[0]
        entry: dict[str, Any] = {"side": side}
        if first.rows:
            entry["rows"] = list(first.rows)
        entry |= {str(offer.metric): offer.budget for offer in group}
        yield Remedy(first.cause, entry, first.replaces, any(offer.loosens for offer in group))
