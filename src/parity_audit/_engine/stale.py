"""Registry mistakes that only the results reveal. They stop a module from being checked."""

import itertools
from collections.abc import Iterator, Mapping, Sequence

from parity_audit._core.errors import did_you_mean
from parity_audit._core.findings import Finding, Place
from parity_audit._core.patterns import matching
from parity_audit._engine.conclusions import same_bands
from parity_audit._engine.rows import joined_names
from parity_audit._join.pair import Pair
from parity_audit._registry.claims import USUAL_QUANTITIES
from parity_audit._registry.model import Module
from parity_audit._rules.scope import Scope

_MOST_SUGGESTED_FROM = 500


def registry_mistakes(module: Module, scopes: Mapping[Pair, Scope]) -> Iterator[Finding]:
    pairs = list(scopes)
    for override in module.overrides:
        theirs = [pair for pair in pairs if override.side in (None, pair.side)]
        yield from unmatched_patterns(module, override.rows, theirs or pairs, override.place)
    if module.headline:
        yield from unmatched_patterns(module, module.headline.rows, pairs, module.headline.place)
    for bands in module.bands:
        unmatched = list(unmatched_patterns(module, bands.rows, pairs, bands.place))
        yield from unmatched
        if not unmatched and not any(
            (same_bands(pair, bands).compared & scope.checked).any()
            for pair, scope in scopes.items()
        ):
            message = f"these bands check nothing: no row has {bands.quantity} on both sides"
            yield _mistake("no_match", module, message, bands.place)
    yield from _overlaps(module, scopes)
    yield from _misspelt_quantities(module, pairs)


def _mistake(code: str, module: Module, message: str, place: Place | None) -> Finding:
    return Finding(code, "error", module.name, message, place, blocks=True)


def unmatched_patterns(
    module: Module, patterns: Sequence[str], pairs: Sequence[Pair], place: Place | None
) -> Iterator[Finding]:
    for pattern in patterns:
        if not any(_matches(pattern, pair) for pair in pairs):
            names = itertools.chain.from_iterable(pair.subject.names for pair in pairs)
            advice = did_you_mean(pattern, itertools.islice(names, _MOST_SUGGESTED_FROM))
            message = f'the pattern "{pattern}" matches no row. {advice or "Mend or remove it."}'
            yield _mistake("no_match", module, message, place)


def _matches(pattern: str, pair: Pair) -> bool:
    """A joined row answers to the subject's spelling only."""
    joined = {theirs for _, theirs in pair.respelled}
    theirs = [name for name in pair.reference.names if name not in joined]
    return any(matching([pattern], n, pair.prefix).any() for n in (pair.subject.names, theirs))


def _overlaps(module: Module, scopes: Mapping[Pair, Scope]) -> Iterator[Finding]:
    if len(module.overrides) < 2:
        return
    reported = set()
    for pair, scope in scopes.items():
        for quantity in pair.quantities:
            for (first, a), (second, b) in itertools.combinations(scope.claims(quantity), 2):
                both = a & b & pair.shared(quantity)
                if both.any() and (first, second) not in reported:
                    reported.add((first, second))
                    message = (
                        f"this override and the one at {first.place} both claim {quantity} of "
                        f"{joined_names(pair, both)} on side {pair.side}. Narrow one of them."
                    )
                    yield _mistake("overlap", module, message, second.place)


def _misspelt_quantities(module: Module, pairs: Sequence[Pair]) -> Iterator[Finding]:
    """`rel_ets` is a valid metric, and would pass for ever as a sentinel."""
    named = {budget.metric.quantity: budget.place for budget, _ in module.all_budgets()}
    known = {*USUAL_QUANTITIES, "est", *(q for pair in pairs for q in pair.quantities)}
    for quantity, place in (dict.fromkeys(module.exact, module.place) | named).items():
        if quantity not in known and (advice := did_you_mean(quantity, sorted(known))):
            message = f'no side has a quantity "{quantity}". {advice}'
            yield _mistake("unknown_quantity", module, message, place)
