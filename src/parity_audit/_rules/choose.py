"""The rules of each command. Choosing them is all that a command does differently."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from parity_audit._core.table import Mask
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Budget, Metric, Module, Override, Policy
from parity_audit._rules.absence import Occasion
from parity_audit._rules.rule import (
    Equal,
    Rule,
    RuleSet,
    SameBand,
    SameSign,
    SameSignificance,
    SameStars,
    Within,
)
from parity_audit._rules.scope import Scope

DERIVED_QUANTITIES = ("t", "p", "ci_lo", "ci_hi")
"""They follow from the estimate and its standard error."""

# Against a baseline, for the quantities that have no budget.
DERIVED_TOLERANCE = 1e-4
OTHER_TOLERANCE = 1e-6

_EVERY_USUAL_STAR_LEVEL = (0.1, 0.05, 0.01, 0.001)


class Tolerance(NamedTuple):
    """What `compare` is given. A cell agrees when it is within either bound that is set."""

    relative: float | None
    absolute: float | None
    ignore: tuple[str, ...] = ()
    allow_missing: bool = False

    @property
    def occasion(self) -> Occasion:
        return Occasion.ALLOW_MISSING if self.allow_missing else Occasion.COMPARE


def audit_rules(module: Module, policy: Policy, pair: Pair) -> RuleSet:
    """The rules of the budgets come first, in the order of `module.all_budgets()`."""
    scope = Scope.of(module, pair)
    rules: list[Rule] = [
        _budget(budget, override, scope, pair) for budget, override in module.all_budgets()
    ]
    exact = [pair.quantity_named(word) for word in module.exact]
    if "n" not in exact:
        rules.append(Equal(quantity="n", rows=scope.checked, code="n_differs", binding=False))
    rules += [_exact(quantity, scope.checked, policy) for quantity in exact]
    rules += _bands(scope, pair)
    return _rule_set(Occasion.AUDIT, rules, scope, policy)


def compare_rules(tolerance: Tolerance, pair: Pair) -> RuleSet:
    checked = ~pair.matching(tolerance.ignore)
    rules: list[Rule] = [_tolerated(quantity, checked, tolerance) for quantity in _measured(pair)]
    # Printed stars are part of a table; stars that we derive from p are only a warning.
    ours, theirs = pair.cells("stars")
    printed = ours.reported | theirs.reported
    for rows, binding in ((printed, True), (~printed, False)):
        stars = SameStars(
            quantity="stars",
            rows=rows & checked,
            code="stars_changed",
            binding=binding,
            levels=_EVERY_USUAL_STAR_LEVEL,
        )
        rules.append(stars)
    rules.append(SameSign(quantity="estimate", rows=checked, code="sign_changed", binding=False))
    return RuleSet(tolerance.occasion, rules, checked, tolerance.ignore, Policy().zero)


def rerun_rules(claims: Module, policy: Policy, pair: Pair) -> RuleSet:
    """One tolerance for every value. Of `claims`, only `repro`, `ignore` and the bands count."""
    scope = Scope.of(claims, pair)
    rules: list[Rule] = []
    for quantity in _measured(pair):
        if quantity == "n":
            rules.append(_exact(quantity, scope.checked, policy))
        else:
            rules.append(_scaled(quantity, scope.checked, policy.repro_for(claims)))
    if "stars" in pair.quantities:
        rules.append(_exact("stars", scope.checked, policy))
    rules += _bands(scope, pair)
    return _rule_set(Occasion.RERUN, rules, scope, policy)


def baseline_rules(claims: Module, policy: Policy, pair: Pair) -> RuleSet:
    """The budgets of `claims`, and a default for every cell that they leave free."""
    scope = Scope.of(claims, pair)
    budgets = [_budget(budget, override, scope, pair) for budget, override in claims.all_budgets()]
    rules: list[Rule] = []
    for quantity in _measured(pair):
        own = [rule for rule in budgets if rule.quantity == quantity]
        free = _left_free(own, scope.checked, pair)
        rules += own
        if quantity in map(pair.quantity_named, claims.exact):
            rules.append(_exact(quantity, free, policy))
        elif quantity in DERIVED_QUANTITIES:
            rules.append(_scaled(quantity, free, DERIVED_TOLERANCE, follows_estimate=True))
        elif quantity != "n":
            rules.append(_scaled(quantity, free, OTHER_TOLERANCE))
    if "stars" in claims.exact:
        rules.append(_exact("stars", scope.checked, policy))
    rules += _bands(scope, pair)
    rules.append(SameSignificance(quantity="estimate", rows=scope.checked, code="sign_changed"))
    return _rule_set(Occasion.RERUN, rules, scope, policy)


def _rule_set(occasion: Occasion, rules: list[Rule], scope: Scope, policy: Policy) -> RuleSet:
    zero = policy.zero_for(scope.module)
    return RuleSet(occasion, rules, scope.checked, scope.ignored_patterns, zero)


def _measured(pair: Pair) -> list[str]:
    return [quantity for quantity in pair.quantities if quantity != "stars"]


def _left_free(budgets: list[Within], rows: Mask, pair: Pair) -> Mask:
    for rule in budgets:
        needs_errors = rule.metric.kind == "z"
        taken = rule.rows & pair.shared("se") if needs_errors else rule.rows
        rows = rows & ~taken
    return rows


def _budget(budget: Budget, override: Override | None, scope: Scope, pair: Pair) -> Within:
    quantity = pair.quantity_named(budget.metric.quantity)
    return Within(
        quantity=quantity,
        rows=scope.rows_of(budget, override),
        code="over",
        metric=Metric(budget.metric.kind, quantity),
        limit=budget.value,
        budget=budget,
        override=override,
    )


def _scaled(quantity: str, rows: Mask, limit: float, *, follows_estimate: bool = False) -> Within:
    return Within(
        quantity=quantity,
        rows=rows,
        code="over",
        metric=Metric("scaled", quantity),
        limit=limit,
        follows_estimate=follows_estimate,
    )


def _tolerated(quantity: str, rows: Mask, tolerance: Tolerance) -> Rule:
    if quantity == "n":
        return Equal(quantity=quantity, rows=rows, code="over")
    if tolerance.relative is None:
        metric, limit = Metric("abs", quantity), tolerance.absolute or 0.0
    else:
        metric, limit = Metric("rel", quantity), tolerance.relative
    return Within(
        quantity=quantity,
        rows=rows,
        code="over",
        metric=metric,
        limit=limit,
        or_absolute=tolerance.absolute,
    )


def _exact(quantity: str, rows: Mask, policy: Policy) -> Rule:
    if quantity == "stars":
        return SameStars(quantity=quantity, rows=rows, code="not_exact", levels=policy.stars)
    return Equal(quantity=quantity, rows=rows, code="not_exact")


def _bands(scope: Scope, pair: Pair) -> Iterator[SameBand]:
    for bands in scope.module.bands:
        named = pair.matching(bands.rows) if bands.rows else np.True_
        rows = scope.checked & named
        quantity = pair.quantity_named(bands.quantity)
        yield SameBand(quantity=quantity, rows=rows, code="band_crossed", bands=bands)
