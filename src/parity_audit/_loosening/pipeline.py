"""The loosenings of a pipeline: in its tolerances, its outputs and its baseline."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.files import shown
from parity_audit._core.system import path_from
from parity_audit._core.table import Column
from parity_audit._evidence.baseline import read_baseline
from parity_audit._evidence.lock import matching_files
from parity_audit._evidence.outputs import Recorded, exclusion_of, output_patterns, short_names
from parity_audit._evidence.results import read_table
from parity_audit._loosening import settings
from parity_audit._loosening.budgets import changed_budgets
from parity_audit._loosening.demands import Demands, Overlay, dropped_conclusions, new_ignores
from parity_audit._loosening.numbers import lost_numbers, other_number
from parity_audit._loosening.record import Loosening
from parity_audit._loosening.rows import named_rows, self_paired
from parity_audit._loosening.versions import Versions
from parity_audit._read.file_names import is_results_name
from parity_audit._registry.model import Module, Pipeline, Registry

_SIDE = "baseline"
_LONGER_THAN_A_NAME = 40


def in_pipeline(versions: Versions) -> Iterator[Loosening]:
    old, new = versions.old.pipeline, versions.new.pipeline
    if old and new:
        yield from _PipelineVersions(versions, old, new).loosenings()
    elif old:
        yield Loosening("pipeline removed")


class _PipelineVersions:
    def __init__(self, versions: Versions, old: Pipeline, new: Pipeline) -> None:
        self.versions = versions
        self.old = old
        self.new = new

    def loosenings(self) -> Iterator[Loosening]:
        dropped = list(self._dropped_outputs())
        yield from dropped
        if settings.now_rounded(self.old.read, self.new.read):
            yield self._found("outputs accepted as rounded")
        before, now = self.old.claims, self.new.claims
        overlays = [self._overlay()]
        yield from changed_budgets(before, now, overlays)
        yield from new_ignores(before, now, overlays)
        yield from dropped_conclusions(now, overlays)
        yield from settings.in_zero_and_repro(self.versions, before, now)
        yield from self._in_reading()
        yield from self._in_baseline(outputs_dropped=bool(dropped))

    def _found(self, words: str, about: str | None = None) -> Loosening:
        found = Loosening.in_module(self.new.claims, words, about)
        return found._replace(module=None)

    def _overlay(self) -> Overlay:
        """The outputs need not exist here, so each pattern stands for the rows it would match."""
        before, now = self.old.claims, self.new.claims
        scopes = [each.rows for each in (*before.overrides, *now.overrides)]
        scopes += [each.rows for each in before.bands]
        names = {"other rows", *(pattern for rows in scopes for pattern in rows)}
        if any("?" in name for name in names):  # which would take a lone star for one letter
            names |= {name.replace("*", "*" * _LONGER_THAN_A_NAME) for name in names}
        pair = named_rows(_SIDE, sorted(names), ["se", *_quantities(before), *_quantities(now)])
        return Overlay(
            Demands.of_baseline(self.versions.old, before, pair),
            Demands.of_baseline(self.versions.new, now, pair),
        )

    @cached_property
    def _outputs(self) -> set[Path]:
        """Those that the new version has, and does not exclude."""
        root, view = self.versions.new.root, self.versions.new.view
        patterns = output_patterns(self.new)
        files = {file for each in patterns for file in matching_files(root, each, view)}
        return {file for file in files if not exclusion_of(self.new, path_from(root, file))}

    def _dropped_outputs(self) -> Iterator[Loosening]:
        old_root, new_root = self.versions.old.root, self.versions.new.root
        old_patterns, new_patterns = output_patterns(self.old), output_patterns(self.new)
        same_root = self.versions.same_place(old_root, new_root)
        for pattern in old_patterns:
            if same_root and pattern in new_patterns:
                continue
            files = self.versions.matches_now(pattern)
            wanted = {f for f in files if not exclusion_of(self.old, path_from(old_root, f))}
            if not files or wanted - self._outputs:
                yield self._found(f"output {pattern} dropped")
        for entry in self.new.outputs:
            if entry not in new_patterns and entry not in self.old.outputs:
                yield self._found(f"outputs narrowed by {entry}")

    def _in_reading(self) -> Iterator[Loosening]:
        """What the old settings and the new ones make of the same outputs."""
        if self.old.read == self.new.read:
            return
        root, view = self.versions.new.root, self.versions.new.view
        paths = sorted(
            path_from(root, file) for file in self._outputs if is_results_name(file.name)
        )
        for path, name in short_names(paths).items():
            try:
                tables = [
                    read_table(view.file(root / path), each.read, {})
                    for each in (self.old, self.new)
                ]
            except ParityAuditError:  # the old settings do not fit, or a re-run will complain
                continue
            before, after = (Recorded(path, name, None, table) for table in tables)
            yield from self._in_output(before, after, redirected=True)

    def _in_baseline(self, *, outputs_dropped: bool) -> Iterator[Loosening]:
        old, new = self.versions.old, self.versions.new
        files = old.baseline_file, new.baseline_file
        if not old.view.is_file(old.baseline_file) or self.versions.unchanged(*files):
            return
        if not new.view.is_file(new.baseline_file):
            yield self._found(f"baseline {path_from(old.root, old.baseline_file)} removed")
            return
        try:
            before = _recorded_outputs(old)
        except ParityAuditError:
            self.versions.unread.append(shown(old.baseline_file))
            return
        after = {each.path: each for each in _recorded_outputs(new)}
        redirected = self.old.read != self.new.read or not self.versions.same_place(*files)
        for then in before:
            moved_to = self.versions.successor(old.root / then.path) or old.root / then.path
            now = after.get(then.path) or after.get(path_from(new.root, moved_to))
            if now:
                yield from self._in_output(then, now, redirected=redirected)
            elif not outputs_dropped:
                yield self._found(f"{then.path} is no longer in the baseline")

    def _in_output(
        self, before: Recorded, after: Recorded, *, redirected: bool
    ) -> Iterator[Loosening]:
        # A baseline has rules for its own columns only, so a lost column would take its rule along.
        blanks = dict.fromkeys(before.table.columns, Column.unreported(len(after.table)))
        padded = replace(after.table, columns={**blanks, **after.table.columns})
        old_pair = self_paired(_SIDE, before.table, prefix=f"{before.module}/")
        new_pair = self_paired(_SIDE, padded, prefix=f"{after.module}/")
        then = Demands.of_baseline(self.versions.old, self.old.claims, old_pair)
        now = Demands.of_baseline(self.versions.new, self.new.claims, new_pair)
        with_digits = not settings.now_rounded(self.old.read, self.new.read)
        other = None
        if redirected:
            other = other_number(old_pair, new_pair, "reference", with_digits=with_digits)
        if other:
            yield self._found("reads other numbers")._replace(detail=f"in {after.path}, {other}")
        lost = lost_numbers(then, now)
        if lost:
            words = f"{lost} no longer compared in {after.path}"
            yield self._found(words, f"numbers of {after.module}")


def _quantities(claims: Module) -> list[str]:
    return [*claims.exact, *(budget.metric.quantity for budget, _ in claims.all_budgets())]


def _recorded_outputs(registry: Registry) -> list[Recorded]:
    try:
        baseline = read_baseline(registry.view.file(registry.baseline_file))
    except ParityAuditError as error:  # which may name a temporary copy
        named = (replace(each, file=shown(registry.baseline_file)) for each in error.problems)
        raise ParityAuditError(*named) from error
    return [each for each in baseline.files if each.side is None]
