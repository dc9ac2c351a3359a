"""Findings about a module's rows that no budget expresses."""

from collections.abc import Iterator, Mapping

import numpy as np

from parity_audit._core.findings import Finding
from parity_audit._core.table import Mask
from parity_audit._core.words import counted, listed
from parity_audit._engine.conclusions import Sameness, cuts_text, same_bands, same_values
from parity_audit._engine.gaps import lacking
from parity_audit._engine.outcome import JudgedBudget
from parity_audit._join.advice import joining_advice, names_of
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Module, Policy
from parity_audit._rules.scope import Scope


def joined_names(pair: Pair, rows: Mask) -> str:
    return names_of(pair.subject, pair.subject_rows[rows])


def differences(pair: Pair, sameness: Sameness, rows: Mask) -> str:
    """How many rows differ, and the first of them with each side's value."""
    positions = np.flatnonzero(rows).tolist()
    examples = (f"{pair.name(r)} {' against '.join(sameness.words(r))}" for r in positions)
    return f"{counted(len(positions), 'row')}: {listed(examples, len(positions), most=2)}"


def missing_evidence(module: Module, scopes: Mapping[Pair, Scope]) -> Iterator[Finding]:
    """Errors that leave the module without all its evidence."""
    for pair, scope in scopes.items():
        ours, theirs = pair.unjoined(scope.ignored_patterns)
        if not len(pair) and "*" not in scope.ignored_patterns:
            message = (
                f"no row of {pair.reference.source} ({names_of(pair.reference, theirs)}) is in "
                f"{pair.subject.source} ({names_of(pair.subject, ours)}). "
                f"{joining_advice(pair, ours, theirs, flags=False)}"
            )
            yield Finding("nothing_joined", "error", module.name, message.strip(), module.place)
        if (lost := lacking(pair, "estimate")[0] & scope.checked).any():
            message = (
                f"{pair.subject.source} has no estimate where {pair.side} has one: "
                f"{joined_names(pair, lost)}. Writers turn NaN into null, so check that fit."
            )
            yield Finding("estimate_missing", "error", module.name, message, module.place)


def one_sided(module: Module, scopes: Mapping[Pair, Scope]) -> Iterator[Finding]:
    parts, advice = [], ""
    for pair, scope in scopes.items():
        if not len(pair):
            continue
        ours, theirs = pair.unjoined(scope.ignored_patterns)
        if len(ours):
            parts.append(f"{pair.side} lacks {names_of(pair.subject, ours)}")
        if len(theirs):
            parts.append(f"only {pair.side} has {names_of(pair.reference, theirs)}")
        advice = advice or joining_advice(pair, ours, theirs, flags=False)
        if (unmatched := lacking(pair, "estimate")[1] & scope.checked).any():
            message = f"{pair.side} has no estimate for {joined_names(pair, unmatched)}"
            yield Finding("reference_missing", "warning", module.name, message, module.place)
    if parts:
        message = f"{'; '.join(parts)}. {advice}".strip()
        yield Finding("unmatched_rows", "warning", module.name, message, module.place)


def unbounded(
    module: Module, scopes: Mapping[Pair, Scope], budgets: list[JudgedBudget]
) -> Iterator[Finding]:
    """Cells that look checked and are not."""
    for position, (pair, scope) in enumerate(scopes.items()):
        free = pair.shared("estimate") & scope.checked & ("estimate" not in module.exact)
        holes: dict[str, Mask] = {}
        for each in budgets:
            quantity, covered = each.budget.metric.quantity, each.coverage[position].rows
            if quantity == "estimate":
                free &= ~covered
            elif covered.any():
                hole = lacking(pair, quantity)[0] & scope.rows_of(each.budget, each.override)
                holes[quantity] = holes.get(quantity, hole) | hole
        if free.any():
            rows = joined_names(pair, free)
            message = f"no budget bounds the estimates of {rows} against {pair.side}"
            yield Finding("unbudgeted", "warning", module.name, message, module.place)
        for quantity, hole in holes.items():
            if hole.any():
                message = (
                    f"{pair.subject.source} has no {quantity} where {pair.side} has one, so its "
                    f"budget skips {joined_names(pair, hole)}"
                )
                yield Finding("value_missing", "warning", module.name, message, module.place)


def inexact(module: Module, scopes: Mapping[Pair, Scope], policy: Policy) -> Iterator[Finding]:
    for quantity in dict.fromkeys(("n", *module.exact)):
        for pair, scope in scopes.items():
            sameness = same_values(pair, quantity, policy.stars)
            if (rows := sameness.differs & scope.checked).any():
                message = (
                    f"{quantity} differs from {pair.side} in {differences(pair, sameness, rows)}"
                )
                if quantity in module.exact:
                    yield Finding("not_exact", "error", module.name, message, module.place)
                else:
                    yield Finding("n_differs", "warning", module.name, message, module.place)


def crossed_bands(module: Module, scopes: Mapping[Pair, Scope]) -> Iterator[Finding]:
    for bands in module.bands:
        for pair, scope in scopes.items():
            sameness = same_bands(pair, bands)
            if (rows := sameness.differs & scope.checked).any():
                message = (
                    f"{bands.quantity} leads to another conclusion than {pair.side}'s (cuts at "
                    f"{cuts_text(bands)}) in {differences(pair, sameness, rows)}"
                )
                yield Finding("band_crossed", "error", module.name, message, bands.place)


def exercised_exactly(module: Module, scopes: Mapping[Pair, Scope], policy: Policy) -> set[str]:
    """The quantities under `exact` that some cell is compared in."""
    return {
        quantity
        for quantity in module.exact
        for pair, scope in scopes.items()
        if (same_values(pair, quantity, policy.stars).compared & scope.checked).any()
    }
