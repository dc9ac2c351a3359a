"""The loosenings of one module: old claims on old results, against new claims on new results."""

from collections.abc import Iterator, Sequence

from parity_audit._join.pair import Pair
from parity_audit._loosening.budgets import changed_budgets
from parity_audit._loosening.demands import (
    Demands,
    Overlay,
    dropped_conclusions,
    narrowed_headline,
    new_ignores,
)
from parity_audit._loosening.record import Loosening
from parity_audit._loosening.results import ResultsVersions
from parity_audit._loosening.rows import named_rows
from parity_audit._loosening.settings import in_zero_and_repro
from parity_audit._loosening.versions import Versions
from parity_audit._registry.model import Module


def in_module(versions: Versions, name: str, pairs: Sequence[Pair] | None) -> Iterator[Loosening]:
    old = versions.old.modules[versions.former_names[name]]
    new = versions.new.modules[name]
    results = ResultsVersions(versions, old, new, pairs)
    if results.unchanged and versions.same_claims(name):
        return
    overlays = _overlays(results, old, new)
    yield from changed_budgets(old, new, overlays)
    yield from new_ignores(old, new, overlays)
    yield from dropped_conclusions(new, overlays)
    if old.bands and any(side.run for side in versions.old.sides.values()):
        # A re-run holds ignored rows to their bands too.
        bands_alone = Module(name, bands=old.bands), Module(name, bands=new.bands)
        yield from dropped_conclusions(new, _overlays(results, *bands_alone))
    if versions.old.policy.gate == versions.new.policy.gate == "headline":
        yield from narrowed_headline(old, new, overlays)
    yield from in_zero_and_repro(versions, old, new)
    yield from results.loosenings()


def _overlays(results: ResultsVersions, before: Module, now: Module) -> list[Overlay]:
    old, new = results.versions.old, results.versions.new
    sides = [side.name for side in old.references if side.name in new.sides]
    overlays = []
    for side in sides or [new.subject.name]:
        old_names, new_names = results.row_names(side)
        old_demands = Demands.of_audit(old, before, named_rows(side, old_names))
        new_demands = Demands.of_audit(new, now, named_rows(side, new_names))
        overlays.append(Overlay(old_demands, new_demands))
    return overlays
