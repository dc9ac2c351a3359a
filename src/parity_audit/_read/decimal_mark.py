"""Whether a file writes one and a half as 1.5 or as 1,5."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from parity_audit._core.table import Value
from parity_audit._read.cells import NUMBER, Mark, tidy
from parity_audit._read.source import Source

Cells = Mapping[str, Sequence[Value]]
Lines = Sequence[int | None] | None

_STATE_MARK = "State the decimal mark with --decimal . or --decimal , (registry: decimal)."
_OTHER: dict[Mark, Mark] = {".": ",", ",": "."}


class _Witness(NamedTuple):
    text: str
    line: int | None


@dataclass
class _Evidence:
    needs: dict[Mark, _Witness] = field(default_factory=dict)
    """By decimal mark, the first number that can be read with no other."""
    unclear: dict[Mark, _Witness] = field(default_factory=dict)
    """By the mark in it, the first number such as 1,234 that can be read with both."""


def texts_of(cells: Sequence[Value]) -> Iterator[tuple[int, str]]:
    """The position and the plain text of each cell that may be a number in writing."""
    return ((at, tidy(cell)) for at, cell in enumerate(cells) if type(cell) is str)


def decimal_mark(cells: Cells, lines: Lines, source: Source) -> Mark:
    """The one mark under which every number of the file can be read."""
    stated = source.options.decimal
    if not stated and not any("," in text for each in cells.values() for _, text in texts_of(each)):
        return "."
    evidence = _evidence(cells, lines)
    if stated:
        against = evidence.needs.get(_OTHER[stated])
        if against:
            cause = f'"{against.text}" is not a number with the decimal mark "{stated}"'
            raise source.refusal(cause, against.line, "Correct --decimal (registry: decimal).")
        return stated
    _refuse_if_undecided(evidence, source)
    mark: Mark = "," if "," in evidence.needs else "."
    if mark == ",":
        source.note("The decimal mark is a comma.")
    grouped = evidence.unclear.get(_OTHER[mark])
    if grouped:
        source.note(f'"{grouped.text}" is read as thousands, given the mark of the other numbers.')
    return mark


def _refuse_if_undecided(evidence: _Evidence, source: Source) -> None:
    point, comma = evidence.needs.get("."), evidence.needs.get(",")
    if point and comma:
        cause = f'mixes decimal points ("{point.text}") and decimal commas ("{comma.text}")'
        raise source.unclear(cause, comma.line, "Save it with one decimal mark.")
    unclear = evidence.unclear.get(",")
    if unclear and not evidence.needs:
        cause = f'the comma in "{unclear.text}" may be a decimal mark or separate thousands'
        raise source.unclear(f"{cause}, and no other number decides", unclear.line, _STATE_MARK)


def _evidence(cells: Cells, lines: Lines) -> _Evidence:
    evidence = _Evidence()
    for quantity, column in cells.items():
        for position, text in texts_of(column):
            if "." not in text and "," not in text:
                continue
            witness = _Witness(text, lines[position] if lines else None)
            marks = [mark for mark, pattern in NUMBER.items() if pattern.fullmatch(text)]
            if len(marks) == 1:
                evidence.needs.setdefault(marks[0], witness)
            elif marks and quantity != "n":  # a count has no decimals
                evidence.unclear.setdefault("," if "," in text else ".", witness)
    return evidence
