"""Loosenings in the settings that hold for many numbers at once: policy, sides and lock."""

from collections.abc import Iterator

from parity_audit._core.system import path_from
from parity_audit._core.table import ReadOptions
from parity_audit._core.words import budget_text
from parity_audit._evidence.lock import matching_files
from parity_audit._loosening.budgets import changed_value
from parity_audit._loosening.record import Loosening, from_to
from parity_audit._loosening.versions import Versions
from parity_audit._registry.model import Budget, Module


def in_policy(versions: Versions) -> Iterator[Loosening]:
    old, new = versions.old.policy, versions.new.policy

    def found(key: str, change: str) -> Loosening:
        place = versions.new.document.place(("policy", key))
        return Loosening(f"policy: {change}", place=place, about=key)

    for key in ("zero", "repro", "floor", "trigger", "target"):
        before, now = getattr(old, key), getattr(new, key)
        if now > before:
            yield found(key, f"{key} raised {from_to(before, now)}")
    if (old.gate, new.gate) == ("all", "headline"):
        yield found("gate", "gate narrowed from all to headline")
    for level in sorted(set(old.stars) - set(new.stars)):
        yield found("stars", f"star threshold {budget_text(level)} dropped")


def now_rounded(before: ReadOptions, now: ReadOptions) -> bool:
    """`rounded = false` demands most, and `rounded = true` least."""
    leniency = [False, None, True]
    return leniency.index(now.rounded) > leniency.index(before.rounded)


def in_sides(versions: Versions) -> Iterator[Loosening]:
    for name, before in versions.old.sides.items():
        now = versions.new.sides.get(name)
        if now is None:
            yield Loosening(f"side {name} removed")
            continue
        changes = {
            "is no longer the subject": before.subject and not now.subject,
            "made optional": now.optional and not before.optional,
            "no longer has a run command": before.run and not now.run,
            "accepted as rounded": now_rounded(before.read, now.read),
        }
        for words, happened in changes.items():
            if happened:
                yield Loosening(f"side {name} {words}", place=now.place)


def in_lock(versions: Versions) -> Iterator[Loosening]:
    old, new = versions.old, versions.new
    if not old.view.is_file(old.lock_file):
        return
    if not new.view.exists(new.lock_file):
        yield Loosening(f"lock: {path_from(old.root, old.lock_file)} removed")
        return
    if (old.root, old.lock_include) == (new.root, new.lock_include):
        return
    kept = {file for each in new.lock_include for file in matching_files(new.root, each, new.view)}
    for pattern in old.lock_include:
        if versions.matches_now(pattern) - kept - {old.lock_file, new.lock_file}:
            place = new.document.place(("lock", "include"))
            yield Loosening(f"lock: no longer includes all of {pattern}", place=place)


def in_zero_and_repro(versions: Versions, before: Module, now: Module) -> Iterator[Loosening]:
    """A module's own values. Where neither version has one, the policy answers for the change."""
    old, new = versions.old.policy, versions.new.policy
    old_zero, new_zero = old.zero_for(before), new.zero_for(now)
    if (before.zero, now.zero) != (None, None) and new_zero > old_zero:
        yield Loosening.in_module(now, f"zero raised {from_to(old_zero, new_zero)}", "zero")
    if now.repro:
        previous = before.repro or Budget(now.repro.metric, old.repro)
        yield from changed_value(now.name, "repro", [previous], now.repro, before.repro)
    elif before.repro and (new.repro > before.repro.value or before.repro.frozen):
        yield Loosening.in_module(now, "its own repro removed", "repro")
