"""Finding each module's part of one file that serves them all."""

import re
from collections.abc import Callable, Iterator, Mapping
from itertools import islice

from parity_audit._commands.init.draft import Entry
from parity_audit._core.errors import ParityAuditError
from parity_audit._core.path_names import child_path
from parity_audit._core.table import Table
from parity_audit._join.pair import join
from parity_audit._registry.model import MODULE_SLOT

Reader = Callable[[Entry], Table]

_STEP = re.compile(r"\.[^.\[]+")  # .fit
_DEEPEST_BELOW_MODULE = 3
_MOST_PATHS = 30


def settings_for_parts(read: Reader, examples: Mapping[str, Table]) -> Entry | None:
    """A setting such as `select = "runs.{module}.fit"`, if one makes the examples' rows join."""
    best, best_fit = None, (0, 0)
    for setting, template in _candidates(read, examples):
        joined = alone = 0
        for module, example in examples.items():
            try:
                part = read({setting: template.replace(MODULE_SLOT, module)})
            except ParityAuditError:
                continue
            if _is_part(part, setting):
                pair = join("", example, part)
                joined += len(pair)
                alone += len(pair.reference_only)
        if joined and (joined, -alone) > best_fit:
            best, best_fit = {setting: template}, (joined, -alone)
    return best


def _is_part(table: Table, setting: str) -> bool:
    """A file with no sheets or no models takes those settings, and gives all that it has."""
    if setting == "sheet":
        return table.form == "workbook"
    return setting == "select" or any(each.place.startswith("model ") for each in table.set_aside)


def _candidates(read: Reader, examples: Mapping[str, Table]) -> Iterator[tuple[str, str]]:
    for setting in ("sheet", "select", "model"):
        yield setting, MODULE_SLOT
    try:
        whole = read({})
    except ParityAuditError:
        return
    if whole.by_path:
        paths = dict.fromkeys(path for module in examples for path in _paths(whole, module))
        yield from (("select", path) for path in islice(paths, _MOST_PATHS))


def _paths(whole: Table, module: str) -> Iterator[str]:
    """The branches at and below a key that is the module's name, with the slot in its place."""
    step = child_path(".", module).removeprefix(".")
    for name in whole.names:
        above, found, below = f".{name}".replace(".[", "[", 1).partition(step)
        if not found or not below.startswith((".", "[")):
            continue
        path = f"{above}.{MODULE_SLOT}".removeprefix(".")
        yield path
        for _ in range(_DEEPEST_BELOW_MODULE):
            deeper = _STEP.match(below)
            if not deeper or deeper.end() == len(below):
                break
            path, below = path + deeper[0], below[deeper.end() :]
            yield path
