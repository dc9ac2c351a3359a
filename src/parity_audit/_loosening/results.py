"""One module's results in two versions. They are read only if they or their settings changed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from parity_audit._evidence.results import gather
from parity_audit._join.pair import Pair
from parity_audit._loosening.demands import Demands
from parity_audit._loosening.numbers import Role, lost_numbers, other_number, shared_cells
from parity_audit._loosening.record import Loosening
from parity_audit._loosening.rows import GONE, follow_rows
from parity_audit._loosening.settings import now_rounded
from parity_audit._loosening.versions import Versions
from parity_audit._registry.model import Module, Side


class _Source(NamedTuple):
    """Where one side's numbers came from, and where they come from now."""

    old: Side
    new: Side
    old_file: Path
    new_file: Path

    @property
    def read_alike(self) -> bool:
        old, new = self.old, self.new
        return (old.subject, old.read, old.rename) == (new.subject, new.read, new.rename)

    @property
    def now_rounded(self) -> bool:
        return now_rounded(self.old.read, self.new.read)


class ResultsVersions:
    def __init__(
        self, versions: Versions, old: Module, new: Module, pairs: Sequence[Pair] | None
    ) -> None:
        """`pairs` are the new version's, if they are at hand."""
        self.versions = versions
        self.old = old
        self.new = new
        self._pairs = pairs
        kept = [name for name in versions.new.sides if name in versions.old.sides]
        self._sources = {name: self._source(name, name) for name in kept}
        self._subject = self._source(versions.old.subject.name, versions.new.subject.name)
        self.unchanged = all(map(self._is_unchanged, [self._subject, *self._sources.values()]))

    def _source(self, old_name: str, new_name: str) -> _Source:
        old, new = self.versions.old, self.versions.new
        then = old.sides[old_name].for_module(self.old.name)
        now = new.sides[new_name].for_module(self.new.name)
        return _Source(then, now, old.root / then.results, new.root / now.results)

    def _is_unchanged(self, source: _Source) -> bool:
        return source.read_alike and self.versions.unchanged(source.old_file, source.new_file)

    def _is_redirected(self, source: _Source) -> bool:
        same_place = self.versions.same_place(source.old_file, source.new_file)
        return not (same_place and source.read_alike)

    @cached_property
    def _after(self) -> dict[str, Pair]:
        pairs = gather(self.versions.new, self.new).pairs if self._pairs is None else self._pairs
        return {pair.side: pair for pair in pairs}

    @cached_property
    def _before(self) -> dict[str, Pair]:
        if self.unchanged:
            return self._after
        evidence = gather(self.versions.old, self.old)
        if any(finding.blocks for finding in evidence.lost):
            self.versions.unread.append(f"the results of {self.old.name}")
        return {pair.side: pair for pair in evidence.pairs}

    @cached_property
    def _as_before(self) -> dict[str, Pair]:
        """What the old settings make of today's files."""
        registry = replace(self.versions.old, view=self.versions.new.view)
        return {pair.side: pair for pair in gather(registry, self.old).pairs}

    def row_names(self, side: str) -> tuple[Sequence[str], Sequence[str]]:
        """Today's rows of a side, by the names that they had and by those that they have."""
        after = self._after.get(side)
        if after is None:
            names = next((pair.subject.names for pair in self._after.values()), [])
            return names, names
        theirs = [after.reference.names[row] for row in after.reference_only.tolist()]
        new_names = [*after.subject.names, *theirs]
        old_names = new_names.copy()
        before = self._before.get(side, after)
        if before.subject.names != after.subject.names:
            for row, place in enumerate(follow_rows(before, after).tolist()):
                if place != GONE:
                    old_names[after.subject_rows[place]] = before.name(row)
        return old_names, new_names

    def loosenings(self) -> Iterator[Loosening]:
        if self.unchanged:
            return
        for name, source in self._sources.items():
            yield from self._in_source(name, source)
        for side, after in self._after.items():
            if side in self._before:
                yield from self._in_numbers(self._before[side], after)

    def _in_source(self, name: str, source: _Source) -> Iterator[Loosening]:
        old, new = self.versions.old, self.versions.new
        for_all_modules = now_rounded(old.sides[name].read, new.sides[name].read)
        if source.now_rounded and not for_all_modules:
            yield Loosening.in_module(self.new, f"side {name} accepted as rounded")
        # An optional side disappears from a module without any edit to the registry.
        gone = old.view.is_file(source.old_file) and not new.view.exists(source.new_file)
        if gone and source.new.optional:
            yield Loosening.in_module(self.new, f"side {name} no longer has results")

    def _in_numbers(self, before: Pair, after: Pair) -> Iterator[Loosening]:
        side = after.side
        sources: dict[Role, _Source] = {"subject": self._subject, "reference": self._sources[side]}
        redirected = {role: each for role, each in sources.items() if self._is_redirected(each)}
        # Results may be regenerated at any time. What counts is the effect of the new settings.
        earlier = [before]
        if redirected and side in self._as_before:
            earlier.append(self._as_before[side])
        for role, source in redirected.items():
            with_digits = not source.now_rounded
            others = [other_number(pair, after, role, with_digits=with_digits) for pair in earlier]
            if all(others):
                change = f"side {source.new.name} reads other numbers"
                detail = f"in {self.new.name}, {others[-1]}"
                yield Loosening(change, self.new.name, source.new.place, detail=detail)
        fewer = [shared_cells(pair) - shared_cells(after) for pair in earlier]
        about = f"numbers of {side}"
        if redirected and min(fewer) > 0:
            words = f"{fewer[-1]:,} fewer cells compared with side {side}"
            found = Loosening.in_module(self.new, words, about)
            yield found._replace(place=self._sources[side].new.place)
            return
        lost = lost_numbers(
            Demands.of_audit(self.versions.old, self.old, before),
            Demands.of_audit(self.versions.new, self.new, after),
        )
        if lost:
            words = f"{lost} no longer compared with side {side}"
            yield Loosening.in_module(self.new, words, about)
