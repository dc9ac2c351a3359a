"""What became of the numbers: the five counts, and the place of each that was not compared."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from parity_audit._engine.accounting import Account, Coverage, Fate

_ROW_REASONS = {
    Fate.UNBUDGETED: "no budget covers it",
    Fate.IGNORED: "its row is ignored",
    Fate.ONE_SIDED: "the other side has none",
    Fate.UNREAD: "it has no label, and the other file has another layout",
}
_UNCHECKED_WORDS = {
    Fate.UNBUDGETED: "no tolerance covers them",
    Fate.ONE_SIDED: "only one file has them",
    Fate.UNREAD: "they have no label to be matched by",
}
_PLACEHOLDER = "Stata's base level or omitted term"
_UNREADABLE = "it could not be read"


class Uncompared(NamedTuple):
    file: str
    place: str
    fate: str
    reason: str
    numbers: int = 1


def fate_text(key: str) -> str:
    """`one-sided`, for the `one_sided` of JSON."""
    return key.replace("_", "-")


def coverage_text(coverage: Coverage) -> str:
    counts = coverage._asdict().items()
    return ", ".join(f"{count:,} {fate_text(fate)}" for fate, count in counts)


def coverage_legend(coverage: Coverage) -> str:
    """What the words mean under which some numbers went unchecked."""
    counts = coverage._asdict()
    return " ".join(
        f"{fate_text(fate.key).capitalize()}: {meaning}."
        for fate, meaning in _UNCHECKED_WORDS.items()
        if counts[fate.key]
    )


def uncompared(accounts: Iterable[Account], most: int | None = None) -> Iterator[Uncompared]:
    """With `most`, only that many cells of each fate in each column."""
    for account in accounts:
        yield from _cells(account, most)
        for aside in account.table.set_aside:
            fate = Fate.IGNORED if aside.convention else Fate.UNREAD
            reason = aside.convention or _UNREADABLE
            yield Uncompared(account.table.source, aside.place, fate.key, reason, aside.numbers)


def _cells(account: Account, most: int | None) -> Iterator[Uncompared]:
    table = account.table
    found = []
    for quantity, rows, fates in account.numbers():
        for fate in _ROW_REASONS:
            left = np.flatnonzero(rows & (fates == fate))[:most]
            found += [(row, quantity, fate) for row in left.tolist()]
    for row, quantity, fate in sorted(found):
        place = table.names[row] if table.by_path else f"{table.names[row]} {quantity}"
        if table.lines is not None and table.lines[row]:
            place = f"line {table.lines[row]}: {place}"
        reason = _PLACEHOLDER if row in table.placeholders else _ROW_REASONS[fate]
        yield Uncompared(table.source, place, fate.key, reason)
