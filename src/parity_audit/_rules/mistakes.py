"""Mistakes in a registry that only the results reveal."""

import itertools
import re
from collections.abc import Iterator, Sequence

import numpy as np

from parity_audit._core.errors import did_you_mean
from parity_audit._core.findings import Finding, Place
from parity_audit._core.patterns import matching
from parity_audit._core.table import Mask
from parity_audit._core.words import listed
from parity_audit._join.advice import names_of
from parity_audit._join.pair import Pair
from parity_audit._read.vocabulary import quantity_of
from parity_audit._registry.claims import USUAL_QUANTITIES
from parity_audit._registry.model import Bands, Budget, Module, Override
from parity_audit._rules.scope import Scope

_MOST_SUGGESTED_FROM = 500
_LAST_KEY = re.compile(r"([^.\[\]]+)(?:\[\d+\])*$")  # `se` in `fit.se[0]`


def registry_mistakes(module: Module, pairs: Sequence[Pair]) -> Iterator[Finding]:
    """Patterns that match nothing and overrides that overlap. Each stops the module's check."""
    for override in module.overrides:
        its_side = [pair for pair in pairs if override.side in (None, pair.side)]
        yield from unmatched_patterns(module, override.rows, its_side or pairs, override.place)
    if module.headline:
        yield from unmatched_patterns(module, module.headline.rows, pairs, module.headline.place)
    for bands in module.bands:
        yield from _idle_bands(module, bands, pairs)
    if len(module.overrides) > 1:
        yield from _overlaps(module, pairs)


def unmatched_patterns(
    module: Module, patterns: Sequence[str], pairs: Sequence[Pair], place: Place | None
) -> Iterator[Finding]:
    for pattern in patterns:
        if any(_matches(pattern, pair) for pair in pairs):
            continue
        names = itertools.chain.from_iterable(pair.subject.names for pair in pairs)
        advice = did_you_mean(pattern, itertools.islice(names, _MOST_SUGGESTED_FROM))
        message = f'the pattern "{pattern}" matches no row. {advice or "Mend or remove it."}'
        yield _mistake("no_match", module, message, place)


def unknown_quantities(module: Module, pairs: Sequence[Pair]) -> Iterator[Finding]:
    """`rel_ets` is a valid metric, and would pass for ever as a sentinel."""
    places = dict.fromkeys(module.exact, module.place)
    places |= {bands.quantity: bands.place for bands in module.bands}
    budgets = {budget.metric.quantity: budget for budget, _ in module.all_budgets()}
    for quantity in places | budgets:
        if _is_known(quantity, pairs):
            continue
        known = sorted({*USUAL_QUANTITIES, "est", *(q for pair in pairs for q in pair.quantities)})
        if quantity in budgets:
            budget = budgets[quantity]
            metrics = [f"{budget.metric.kind}_{each}" for each in known if each != "estimate"]
            advice, place = did_you_mean(str(budget.metric), metrics), budget.place
        else:
            advice, place = did_you_mean(quantity, known), places[quantity]
        advice = advice or f"The quantities are {listed(known, most=20)}."
        message = f'no side has a quantity "{quantity}". {advice}'
        yield Finding("unknown_quantity", "warning", module.name, message, place)


def nested_namesakes(module: Module, idle: Budget, pairs: Sequence[Pair]) -> Iterator[Finding]:
    """In nested data every value is an estimate, so `rel_se` does not bind `fit.se[0]`."""
    quantity = idle.metric.quantity
    for pair in pairs:
        if quantity == "estimate" or not (pair.subject.by_path or pair.reference.by_path):
            continue
        names = map(pair.name, range(len(pair)))
        namesake = next((name for name in names if _is_named(name, quantity)), None)
        if namesake is None:
            continue
        message = (
            f"{idle.metric} bounds nothing, although rows such as {namesake} bear its name: in "
            f"nested data every value is an estimate. Give those rows an override with "
            f"{idle.metric.kind}_est, and remove {idle.metric}."
        )
        yield Finding("unknown_quantity", "warning", module.name, message, idle.place)
        return


def _is_named(path: str, quantity: str) -> bool:
    found = _LAST_KEY.search(path)
    key = found[1] if found else ""
    return quantity in (key.lower(), quantity_of(key))


def _is_known(quantity: str, pairs: Sequence[Pair]) -> bool:
    in_a_file = (pair.quantity_named(quantity) in pair.quantities for pair in pairs)
    return quantity in USUAL_QUANTITIES or any(in_a_file)


def _mistake(code: str, module: Module, message: str, place: Place | None) -> Finding:
    return Finding(code, "error", module.name, message, place, blocks=True)


def _matches(pattern: str, pair: Pair) -> bool:
    """A joined row answers to the subject's spelling only."""
    if len(pair.subject_index.rows([pattern])):
        return True
    theirs = pair.reference_index.rows([pattern])
    if not np.isin(theirs, pair.reference_rows).all():
        return True
    # A pattern is not stale because a convention now ignores its row anyway, as with a date.
    places = [aside.place for table in (pair.subject, pair.reference) for aside in table.set_aside]
    return bool(matching([pattern], places, pair.prefix).any())


def _idle_bands(module: Module, bands: Bands, pairs: Sequence[Pair]) -> Iterator[Finding]:
    unmatched = list(unmatched_patterns(module, bands.rows, pairs, bands.place))
    yield from unmatched
    if unmatched or not _is_known(bands.quantity, pairs):
        return
    if not any(_banded_rows(module, bands, pair).any() for pair in pairs):
        message = f"these bands check nothing: no row has {bands.quantity} on both sides"
        yield _mistake("no_match", module, message, bands.place)


def _banded_rows(module: Module, bands: Bands, pair: Pair) -> Mask:
    ours, theirs = pair.cells(bands.quantity)
    both_nan = np.isnan(ours.values) & np.isnan(theirs.values)
    rows = pair.matching(bands.rows or ("*",)) & Scope.of(module, pair).checked
    return rows & pair.shared(bands.quantity) & ~both_nan


def _overlaps(module: Module, pairs: Sequence[Pair]) -> Iterator[Finding]:
    reported = set()
    for pair in pairs:
        scope = Scope.of(module, pair)
        for quantity in pair.quantities:
            for first, second, rows in _rivals(scope, pair.shared(quantity), quantity):
                if (first, second) in reported:
                    continue
                reported.add((first, second))
                names = names_of(pair.subject, pair.subject_rows[rows])
                message = (
                    f"this override and the one at {first.place} both claim {quantity} of "
                    f"{names} on side {pair.side}. Narrow one of them."
                )
                yield _mistake("overlap", module, message, second.place)


def _rivals(scope: Scope, cells: Mask, quantity: str) -> Iterator[tuple[Override, Override, Mask]]:
    """Each two overrides that claim some of the same cells, in one pass over the overrides."""
    claimants: list[Override] = []
    holder = np.full(len(cells), -1)
    for override, claimed in scope.claims(quantity):
        rows = claimed & cells
        for earlier in set(holder[rows].tolist()) - {-1}:
            yield claimants[earlier], override, rows & (holder == earlier)
        holder[rows] = len(claimants)
        claimants.append(override)
