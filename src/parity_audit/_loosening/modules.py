"""The loosenings of one module: old claims on old results, against new claims on new results."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from parity_audit._evidence.results import gather
from parity_audit._join.pair import Pair
from parity_audit._loosening import settings
from parity_audit._loosening.budgets import changed_budgets
from parity_audit._loosening.demands import (
    Demands,
    Overlay,
    dropped_conclusions,
    narrowed_headline,
    new_ignores,
)
from parity_audit._loosening.numbers import Role, lost_numbers, other_number, shared_cells
from parity_audit._loosening.record import Loosening
from parity_audit._loosening.rows import GONE, follow_rows, named_rows
from parity_audit._loosening.versions import Versions
from parity_audit._registry.model import Module, Registry, Side
from parity_audit._rules.choose import audit_rules


class ModuleVersions:
    """Results are read only where they, or the way to read them, have changed."""

    def __init__(self, versions: Versions, name: str, pairs: Sequence[Pair] | None) -> None:
        """`pairs` are the new version's, if they are at hand."""
        self.versions = versions
        self.old = versions.old.modules[versions.former_names[name]]
        self.new = versions.new.modules[name]
        self._pairs = pairs
        self.old_sides = _sides_of(versions.old, self.old)
        self.new_sides = _sides_of(versions.new, self.new)
        self.same_numbers = all(map(self._reads_the_same, self.new_sides))

    def loosenings(self) -> Iterator[Loosening]:
        old, new = self.versions.old, self.versions.new
        if self.same_numbers and self.versions.same_claims(self.new.name):
            return
        overlays = self._overlays(self.old, self.new)
        yield from changed_budgets(self.old, self.new, overlays)
        yield from new_ignores(self.old, self.new, overlays)
        yield from dropped_conclusions(self.new, overlays)
        if self.old.bands and any(side.run for side in old.sides.values()):
            # A re-run holds ignored rows to their bands too.
            bands_alone = (Module(each.name, bands=each.bands) for each in (self.old, self.new))
            yield from dropped_conclusions(self.new, self._overlays(*bands_alone))
        if old.policy.gate == new.policy.gate == "headline":
            yield from narrowed_headline(self.old, self.new, overlays)
        yield from settings.in_zero_and_repro(self.versions, self.old, self.new)
        if self.same_numbers:
            return
        yield from self._in_sides()
        for side, after in self.after.items():
            if side in self.before:
                yield from self._in_numbers(self.before[side], after)

    @cached_property
    def after(self) -> dict[str, Pair]:
        pairs = gather(self.versions.new, self.new).pairs if self._pairs is None else self._pairs
        return {pair.side: pair for pair in pairs}

    @cached_property
    def before(self) -> dict[str, Pair]:
        if self.same_numbers:
            return self.after
        evidence = gather(self.versions.old, self.old)
        if any(finding.blocks for finding in evidence.lost):
            self.versions.unread.append(f"the results of {self.old.name}")
        return {pair.side: pair for pair in evidence.pairs}

    @cached_property
    def as_before(self) -> dict[str, Pair]:
        """What the old settings make of today's files."""
        registry = replace(self.versions.old, view=self.versions.new.view)
        return {pair.side: pair for pair in gather(registry, self.old).pairs}

    def _reads_the_same(self, name: str) -> bool:
        if name not in self.old_sides:
            return True
        then, now = self.old_sides[name], self.new_sides[name]
        files = self._files(then, now)
        return _settings(then) == _settings(now) and self.versions.unchanged(*files)

    def _is_redirected(self, then: Side, now: Side) -> bool:
        same_place = self.versions.same_place(*self._files(then, now))
        return _settings(then) != _settings(now) or not same_place

    def _files(self, then: Side, now: Side) -> tuple[Path, Path]:
        return self.versions.old.root / then.results, self.versions.new.root / now.results

    def _overlays(self, before: Module, after: Module) -> list[Overlay]:
        old, new = self.versions.old, self.versions.new
        sides = [side.name for side in old.references if side.name in new.sides]
        overlays = []
        for side in sides or [new.subject.name]:
            then, now = (named_rows(side, names) for names in self._row_names(side))
            overlays.append(Overlay(_demands(old, before, then), _demands(new, after, now)))
        return overlays

    def _row_names(self, side: str) -> tuple[Sequence[str], Sequence[str]]:
        """Today's rows of a side, by the names that they had and by those that they have."""
        after = self.after.get(side)
        if after is None:
            names = next((pair.subject.names for pair in self.after.values()), [])
            return names, names
        theirs = [after.reference.names[row] for row in after.reference_only.tolist()]
        new_names = [*after.subject.names, *theirs]
        old_names = new_names.copy()
        before = self.before.get(side, after)
        if before.subject.names != after.subject.names:
            for row, place in enumerate(follow_rows(before, after).tolist()):
                if place != GONE:
                    old_names[after.subject_rows[place]] = before.name(row)
        return old_names, new_names

    def _in_sides(self) -> Iterator[Loosening]:
        old, new = self.versions.old, self.versions.new
        for name, now in self.new_sides.items():
            then = self.old_sides.get(name)
            if then is None:
                continue
            for_all_modules = settings.now_rounded(old.sides[name].read, new.sides[name].read)
            if settings.now_rounded(then.read, now.read) and not for_all_modules:
                yield Loosening.in_module(self.new, f"side {name} accepted as rounded")
            # An optional side disappears from a module without any edit to the registry.
            old_file, new_file = self._files(then, now)
            if now.optional and old.view.is_file(old_file) and not new.view.exists(new_file):
                change = f"{self.new.name}: side {name} no longer has results"
                yield Loosening(change, self.new.name)

    def _in_numbers(self, before: Pair, after: Pair) -> Iterator[Loosening]:
        old, new = self.versions.old, self.versions.new
        sides: dict[Role, tuple[Side, Side]] = {
            "subject": (self.old_sides[old.subject.name], self.new_sides[new.subject.name]),
            "reference": (self.old_sides[after.side], self.new_sides[after.side]),
        }
        redirected = {role: both for role, both in sides.items() if self._is_redirected(*both)}
        # Results may be regenerated at any time. What counts is the effect of the new settings.
        earlier = [before]
        if redirected and after.side in self.as_before:
            earlier.append(self.as_before[after.side])
        for role, (then, now) in redirected.items():
            with_digits = not settings.now_rounded(then.read, now.read)
            others = [other_number(pair, after, role, with_digits=with_digits) for pair in earlier]
            if all(others):
                change = f"side {now.name} reads other numbers"
                detail = f"in {self.new.name}, {others[-1]}"
                yield Loosening(change, self.new.name, now.place, detail=detail)
        lost = lost_numbers(_demands(old, self.old, before), _demands(new, self.new, after))
        fewer = [shared_cells(pair) - shared_cells(after) for pair in earlier]
        about = f"numbers of {after.side}"
        if redirected and min(fewer) > 0:
            words = f"{fewer[-1]:,} fewer cells compared with side {after.side}"
            found = Loosening.in_module(self.new, words, about)
            yield found._replace(place=new.sides[after.side].place)
        elif lost:
            words = f"{lost} no longer compared with side {after.side}"
            yield Loosening.in_module(self.new, words, about)


def _sides_of(registry: Registry, module: Module) -> dict[str, Side]:
    return {name: side.for_module(module.name) for name, side in registry.sides.items()}


def _settings(side: Side) -> tuple[object, ...]:
    return side.subject, side.read, side.rename


def _demands(registry: Registry, module: Module, pair: Pair) -> Demands:
    return Demands(pair, audit_rules(module, registry.policy, pair))
