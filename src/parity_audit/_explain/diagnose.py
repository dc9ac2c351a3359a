"""Trying each hypothesis on the cells that the ones before it left."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import product

import numpy as np

from parity_audit._budgets.module import JudgedModule
from parity_audit._core.table import Positions
from parity_audit._explain import base_level, inputs, ratio, scaling, shrinkage, slips, variance
from parity_audit._explain.case import Case, cases_of
from parity_audit._explain.comparison import VISIBLE, Comparison, Quantity
from parity_audit._explain.context import ThirdSide, small_beside_error
from parity_audit._explain.hypothesis import Cause, Hypothesis
from parity_audit._explain.ledger import Ledger, grouped
from parity_audit._explain.model import Model, models_of
from parity_audit._join.pair import Pair
from parity_audit._rules.choose import DERIVED_QUANTITIES

_OfQuantity = Callable[[Quantity, Positions], Iterator[Hypothesis]]
_OfModel = Callable[[Model], Iterator[Hypothesis]]


class Diagnosis:
    """Of all the gaps to one reference. It is made once, however many budgets they fall under."""

    def __init__(
        self, comparison: Comparison, cases: Sequence[Case], others: Sequence[Pair] = ()
    ) -> None:
        self.comparison = comparison
        self.cases = cases
        self._others = others
        self._cases_by_quantity: dict[str, list[Case]] = {}
        for case in cases:
            self._cases_by_quantity.setdefault(case.quantity, []).append(case)
        differing = {name: self._differing(name) for name in self._cases_by_quantity}
        self.ledger = Ledger(differing, len(comparison.pair))
        with np.errstate(all="ignore"):
            self._find_causes()
            self.context = grouped(list(self._remarks()))

    @classmethod
    def of(cls, judged: JudgedModule, position: int) -> "Diagnosis":
        """Against the module's reference at `position`."""
        evaluation = judged.evaluations[position]
        comparison = Comparison(evaluation.pair, evaluation.rules.checked, evaluation.rules.zero)
        others = [pair for pair in judged.pairs if pair is not evaluation.pair]
        return cls(comparison, list(cases_of(judged, position)), others)

    @property
    def causes(self) -> list[Cause]:
        """No two of them share a cell."""
        return self.ledger.causes

    @property
    def unexplained(self) -> dict[str, Positions]:
        left = {name: self.ledger.left(name) for name in self.ledger.differing}
        return {name: rows for name, rows in left.items() if len(rows)}

    def _differing(self, name: str) -> Positions:
        is_visible = ~self.comparison[name].relative.within(VISIBLE)
        differs = np.zeros(len(is_visible), dtype=bool)
        for case in self._cases_by_quantity[name]:
            differs[case.rows] |= is_visible[case.rows]
            differs[case.over] = True
        return np.flatnonzero(differs)

    @cached_property
    def _models(self) -> list[Model]:
        return list(models_of(self.comparison))

    def _find_causes(self) -> None:
        # Faults come first, so that none is mistaken for something that a budget may cover.
        everything = list(self.ledger.differing)
        has_errors = self.comparison.pair.shared("se").any()
        derived = [name for name in everything if name in DERIVED_QUANTITIES]
        if "t" in derived and not has_errors:
            derived.remove("t")
        primary = [name for name in everything if name not in derived]
        self._try(everything, slips.not_numbers, inputs.lost_precision)
        self._try_models(base_level.other_base_level, scaling.scaled_variables)
        self._try_models(scaling.centred_regressors)
        self._try_faults(primary)
        self._try_models(scaling.lone_intercept, shrinkage.other_link)
        self._try(primary, ratio.constant_ratios)
        self._try_models(shrinkage.penalty, variance.other_variance_estimator)
        self._try_by_budget(primary)
        self._try_derived(derived)
        self._try_faults(derived)
        self._try(derived, ratio.constant_ratios)
        self._try_by_budget(derived)
        self.ledger.reopen()
        self._try(everything, inputs.lost_precision_in_some)

    def _try_faults(self, names: list[str]) -> None:
        self._try(names, slips.wrong_scales, slips.swapped_rows)
        for name in names:
            self._try([name], inputs.near_zero, among=self._relatively_bounded(name))
        self._try(names, inputs.different_samples)

    def _relatively_bounded(self, name: str) -> Positions:
        """Only there can a reference near zero inflate the gap."""
        is_relative = np.zeros(len(self.comparison.pair), dtype=bool)
        for case in self._cases_by_quantity[name]:
            is_relative[case.rows] = case.is_relative
        return np.flatnonzero(is_relative)

    def _try_by_budget(self, names: list[str]) -> None:
        """An override may hold a few rows whose pattern is lost among all the others."""
        for name in names:
            cases = self._cases_by_quantity[name]
            if len(cases) == 1:
                continue
            for case in cases:
                self._try([name], slips.wrong_scales, ratio.constant_ratios, among=case.rows)

    def _try_derived(self, names: list[str]) -> None:
        if not any(len(self.ledger.left(name)) for name in names):
            return
        from parity_audit._explain.derived import explain_derived

        for model in self._models:
            explain_derived(model, self.ledger)

    def _try(
        self, names: list[str], *detectors: _OfQuantity, among: Positions | None = None
    ) -> None:
        for detector in detectors:
            for name in names:
                rows = self.ledger.left(name, among)
                if len(rows):
                    self.ledger.enter(detector(self.comparison[name], rows))

    def _try_models(self, *detectors: _OfModel) -> None:
        for detector in detectors:
            if self.ledger.is_settled:
                return
            for model in self._models:
                self.ledger.enter(detector(model))

    def _remarks(self) -> Iterator[Hypothesis]:
        for name, rows in self.ledger.differing.items():
            if not len(rows):
                continue
            for other in self._others:
                yield from self._agreements(ThirdSide(self.comparison[name], other), name)
        unexplained = self.ledger.left("estimate")
        for remark in self._remarks_on_models():
            if "estimate" in remark.cells:
                remarked_on = np.isin(unexplained, remark.cells["estimate"], kind="table")
                unexplained = unexplained[~remarked_on]
            yield remark
        yield from small_beside_error(self.comparison, unexplained)

    def _remarks_on_models(self) -> Iterator[Hypothesis]:
        """Only about gaps that have no cause."""
        detectors = shrinkage.leaning_to_zero, scaling.shifted_intercept, variance.lone_error
        if self.ledger.is_settled:
            return
        for model, detector in product(self._models, detectors):
            for remark in detector(model):
                ((name, rows),) = remark.cells.items()
                if len(self.ledger.left(name, rows)) == len(rows):
                    yield remark

    def _agreements(self, third: ThirdSide, name: str) -> Iterator[Hypothesis]:
        """In all the rows that differ, or failing that in those of one budget."""
        differing = self.ledger.differing[name]
        whole = third.agreement(differing)
        if whole:
            yield whole
            return
        for case in self._cases_by_quantity[name]:
            part = third.agreement(self.ledger.differing_among(name, case.rows))
            if part:
                yield part
