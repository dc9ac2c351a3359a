"""The entry of a new module: how its rows are matched, and its first budgets."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from parity_audit._budgets.module import JudgedModule
from parity_audit._commands.init.draft import Entry
from parity_audit._commands.init.fit import fit_module
from parity_audit._commands.init.other_forms import OwnFiles
from parity_audit._commands.init.own_settings import entry_with, naming_files, registry_with
from parity_audit._commands.judging import audit_module
from parity_audit._core.findings import Finding
from parity_audit._core.progress import Progress
from parity_audit._join.branches import branch_with_the_rows
from parity_audit._join.keys import key_setting
from parity_audit._join.pair import Pair
from parity_audit._registry.model import Module, Registry
from parity_audit._registry.reading import overlaid

_BY_POSITION = {"by_position": True}
_ALIKE = 1e-3


class NewModules(NamedTuple):
    entries: dict[str, Entry]
    left_out: list[Finding]
    """Why the others could not be given budgets."""
    remarks: list[str]


def new_modules(
    draft: Registry, names: Sequence[str], own_files: OwnFiles, progress: Progress
) -> NewModules:
    new = NewModules({}, [], [])
    for name in progress(names, "Measuring"):
        own = naming_files(own_files.get(name, {}))
        registry = registry_with(draft, name, own)
        judged = audit_module(registry, Module(name))
        branches = _branches(registry, name, judged.pairs)
        if branches:
            for side, path in branches.items():
                own.setdefault(side, {})["select"] = path
                new.remarks.append(f"{name}: only the part {path} of {side}'s file is compared")
            registry = registry_with(draft, name, own)
            judged = audit_module(registry, Module(name))
        settings = _key_settings(registry, name, judged.pairs)
        if _obstacles(judged) and not any(map(len, judged.pairs)):
            in_order = _judged_in_order(registry, name)
            if in_order:
                judged, settings = in_order, dict(_BY_POSITION)
                new.remarks.append(
                    f"{name}: no row names match, but the numbers agree in order, so it is "
                    "given by_position = true"
                )
        if _obstacles(judged):
            new.left_out.extend(_obstacles(judged))
        else:
            entry = settings | fit_module(judged.pairs, registry.policy)
            new.entries[name] = entry_with(entry, own)
    return new


def _obstacles(judged: JudgedModule) -> list[Finding]:
    """Budgets can still be set where only some estimates are missing."""
    return [each for each in judged.obstacles if each.code != "estimate_missing"]


def _branches(registry: Registry, module: str, pairs: Sequence[Pair]) -> dict[str, str]:
    """By side, the part to select from a nested file of which no row joined."""
    branches = {}
    for pair in pairs:
        branch = branch_with_the_rows(pair)
        if branch is None:
            continue
        side = registry.subject.name if branch.table is pair.subject else pair.side
        if registry.sides[side].for_module(module).read.select is None:
            branches[side] = branch.path
    return branches


def _key_settings(registry: Registry, module: str, pairs: Sequence[Pair]) -> Entry:
    """The keys that the reader chose are written down, so that new results cannot change them."""
    tables = {registry.subject.name: pairs[0].subject} if pairs else {}
    tables |= {pair.side: pair.reference for pair in pairs}
    by_side = {}
    for name, table in tables.items():
        stated = registry.sides[name].for_module(module).read
        if not stated.key and not stated.by_position and key_setting(table):
            by_side[name] = key_setting(table)
    if not by_side:
        return {}
    first, *others = by_side.values()
    if len(by_side) == len(registry.sides) and all(other == first for other in others):
        return first
    return {"sides": by_side}


def _judged_in_order(registry: Registry, module: str) -> JudgedModule | None:
    """The module with its rows joined by position, if the numbers bear that out."""
    sides = {}
    for name, general in registry.sides.items():
        side = general.for_module(module)
        if side.read.key:
            return None
        sides[name] = replace(side, read=overlaid(side.read, _BY_POSITION))
    judged = audit_module(replace(registry, sides=sides), Module(module))
    return judged if judged.pairs and all(map(_mostly_agree, judged.pairs)) else None


def _mostly_agree(pair: Pair) -> bool:
    agreeing = compared = 0
    for quantity in set(pair.quantities) - {"n", "stars"}:
        ours, theirs = (column.values[pair.shared(quantity)] for column in pair.cells(quantity))
        agreeing += int(np.isclose(ours, theirs, rtol=_ALIKE, atol=0).sum())
        compared += len(ours)
    return agreeing > 0.9 * compared
