"""Loosenings in a registry's policy, sides, lock and pipeline."""

from collections.abc import Iterator

from parity_audit._core.words import budget_text
from parity_audit._evidence.git import Commit
from parity_audit._evidence.lock import from_root, matching_files
from parity_audit._loosening.cells import ClaimsComparison, changed_value
from parity_audit._loosening.record import Loosening
from parity_audit._registry.model import Budget, Module, Registry


def raised(name: str, old: float, new: float) -> str:
    return f"{name} raised from {budget_text(old)} to {budget_text(new)}"


def in_policy(old: Registry, new: Registry) -> Iterator[Loosening]:
    def found(key: str, change: str) -> Loosening:
        return Loosening(f"policy: {change}", place=new.document.place(("policy", key)))

    for key in ("zero", "repro", "floor", "trigger", "target"):
        before, now = getattr(old.policy, key), getattr(new.policy, key)
        if now > before:
            yield found(key, raised(key, before, now))
    if (old.policy.gate, new.policy.gate) == ("all", "headline"):
        yield found("gate", "gate narrowed from all to headline")
    for level in sorted(set(old.policy.stars) - set(new.policy.stars)):
        yield found("stars", f"star threshold {budget_text(level)} dropped")


def in_sides(old: Registry, new: Registry, commit: Commit) -> Iterator[Loosening]:
    for name, before in old.sides.items():
        if not (now := new.sides.get(name)):
            yield Loosening(f"side {name} removed")
            continue
        changes = {
            "is no longer the subject": before.subject and not now.subject,
            "made optional": now.optional and not before.optional,
            "no longer has a run command": before.run and not now.run,
            "accepted as rounded": (now.read.rounded and not before.read.rounded)
            or (before.read.rounded is False and now.read.rounded is None),
        }
        for words, happened in changes.items():
            if happened:
                yield Loosening(f"side {name} {words}", place=now.place)
        # An optional side disappears from a module without any edit to the registry.
        gone = {
            old.root / before.file(module): module
            for module in (new.modules if now.optional else ())
            if module in old.modules and not (new.root / now.file(module)).exists()
        }
        for path in commit.holding(list(gone)):
            yield Loosening(f"{gone[path]}: side {name} no longer has results", gone[path])


def in_lock(old: Registry, new: Registry, commit: Commit) -> Iterator[Loosening]:
    if not commit.holding([old.lock_file]):
        return
    if not new.lock_file.exists():
        yield Loosening(f"lock: {from_root(old, old.lock_file)} removed")
    elif (old.root, old.lock_include) != (new.root, new.lock_include):
        kept = {file for each in new.lock_include for file in matching_files(new.root, each)}
        for pattern in old.lock_include:
            if matching_files(old.root, pattern) - kept - {old.lock_file}:
                place = new.document.place(("lock", "include"))
                yield Loosening(f"lock: no longer includes all of {pattern}", place=place)


def in_zero(old: Registry, new: Registry, before: Module, now: Module) -> Iterator[Loosening]:
    zeros = old.policy.zero_for(before), new.policy.zero_for(now)
    if (before.zero, now.zero) != (None, None) and zeros[1] > zeros[0]:
        yield Loosening(f"{now.name}: {raised('zero', *zeros)}", now.name, now.place)


def in_repro(old: Registry, new: Registry, before: Module, now: Module) -> Iterator[Loosening]:
    if now.repro:
        previous = before.repro or Budget(now.repro.metric, old.policy.repro)
        if found := changed_value(now.name, "repro", [previous], now.repro, before.repro):
            yield found
    elif before.repro and (new.policy.repro > before.repro.value or before.repro.frozen):
        yield Loosening(f"{now.name}: its own repro removed", now.name, now.place)


def in_pipeline(old: Registry, new: Registry) -> Iterator[Loosening]:
    if not old.pipeline:
        return
    if not new.pipeline:
        yield Loosening("pipeline removed")
        return
    before, now = old.pipeline.claims, new.pipeline.claims
    kept = {file for each in new.pipeline.outputs for file in matching_files(new.root, each)}
    for pattern in old.pipeline.outputs:
        files = matching_files(old.root, pattern)
        if pattern not in new.pipeline.outputs and (not files or files - kept):
            yield Loosening(f"pipeline: output {pattern} dropped", place=now.place)
    if new.pipeline.read.rounded and not old.pipeline.read.rounded:
        yield Loosening("pipeline: outputs accepted as rounded", place=now.place)
    # The outputs need not exist here, so each pattern stands for the rows that it would match.
    scopes = [each.rows for each in (*before.overrides, *now.overrides)]
    scopes += [each.rows for each in before.bands]
    names = sorted({"other rows", *(pattern for rows in scopes for pattern in rows)})
    yield from ClaimsComparison(before, now, {"baseline": names}).loosenings()
    yield from in_zero(old, new, before, now)
    yield from in_repro(old, new, before, now)
