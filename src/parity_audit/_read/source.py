"""What the stages of reading hand to each other."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from parity_audit._core.errors import ParityAuditError, Problem, did_you_mean, refusal
from parity_audit._core.table import ReadOptions, RowKey, RowKind, SetAside, Value

_LISTED = 12
_QUOTED_LENGTH = 60


class Label(str):
    """Text that stays text, even if it looks like a number."""

    __slots__ = ()


class NotResults(ParityAuditError):
    """A sheet or table that holds no results. The file's other tables may."""


class NoSuchPart(NotResults):
    """A setting names a column, a sheet or a block that the file lacks."""

    wanted: str = ""


class Unclear(ParityAuditError):
    """A table that can be read in two ways, between which a setting must choose."""


class TextLine(NamedTuple):
    """Text that is in no table."""

    text: str
    line: int | None
    label: str = ""
    """What its numbers are called, where the text is a cell and its place says so."""


@dataclass
class Grid:
    """Rows of cells. An empty cell is `""`; None is a typed file's null."""

    rows: list[list[Value]]
    lines: list[int] | None = None
    title: str = ""
    prose: list[str] = field(default_factory=list)
    """The text around the table, which may say what stars and parentheses mean."""
    headed: bool = False
    """Whether the file's form guarantees that the first row is the header."""
    around: list[TextLine] = field(default_factory=list)
    """The text outside the grid that belongs with it. Its numbers become rows."""
    captions: list[str] = field(default_factory=list)
    """What `select` may call it, besides its title."""
    is_further: bool = False
    """Whether it gives way to the file's other tables where their rows have the same names."""
    is_whole: bool = False
    """Whether its form shows that nothing is cut off, so that any shape can be compared."""
    cut_from: list[TextLine] = field(default_factory=list)
    """The lines that looked like a table, which are read as text if they prove to be none."""
    repeats: list[TextLine] = field(default_factory=list)
    """Cells on those lines that have no place in the grid, such as a column printed twice."""

    def line(self, position: int) -> int | None:
        return self.lines[position] if self.lines else None


Piece = TextLine | Grid
"""A printed file is a list of these, in the order of the page."""


@dataclass(slots=True)
class Row:
    """A named row whose cells are assigned to quantities, but may still be text."""

    name: str
    cells: dict[str, Value]
    line: int | None = None
    model: str = ""
    placeholder: bool = False
    kind: RowKind = RowKind.TABLE
    key: RowKey | None = None
    """What named it, if it is a row of a plain table."""


@dataclass
class Source:
    """One file being read, and what has been learned about it so far."""

    label: str
    options: ReadOptions = field(default_factory=ReadOptions)
    form: str = ""
    text: str = ""
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    """Notes that every command prints, and not only `show`."""
    printed: bool = False
    """Whether the numbers were formatted for people to read."""
    keeps_zeros: bool = False
    """Whether the writer is of a kind that prints trailing zeros."""
    star_levels: tuple[float, ...] | None = None
    set_aside: list[SetAside] = field(default_factory=list)
    layout: list[str] = field(default_factory=list)
    """What tells this writer from others of the same form, such as the headers as written."""
    titles: list[str] = field(default_factory=list)
    """The headings of its blocks, to offer if `select` names none."""
    headers: list[tuple[str, str]] = field(default_factory=list)
    """Quantities, each with a header under which the file has it."""
    loose: list[TextLine] = field(default_factory=list)
    """The text that was kept and has not been made into rows yet."""

    @property
    def names_a_part(self) -> bool:
        """Whether the settings name a column, a model or a block, which only tables have."""
        options = self.options
        return bool(options.columns or options.key or options.model or options.select)

    def keep_text(self, text: str, line: int | None, label: str = "") -> None:
        """Hand on text that is in no table. Each of its numbers becomes a row, or is set aside."""
        self.loose.append(TextLine(text, line, label))

    def take_text(self) -> list[TextLine]:
        """The text that was kept since the last call."""
        kept, self.loose = self.loose, []
        return kept

    def ignore(self, convention: str | None, text: str, place: int | str | None) -> None:
        """Set aside the numbers in a text. The place is a line's number, or is given in words."""
        from parity_audit._read.loose.tokens import count_numbers

        numbers = count_numbers(text)
        where = f"line {place}" if isinstance(place, int) else place
        if numbers:
            self.set_aside.append(SetAside(convention, where or "the table", numbers))

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Forget what was learned inside this block, if it ends in a refusal."""
        before = dict(vars(self))
        lengths = {key: len(value) for key, value in before.items() if isinstance(value, list)}
        try:
            yield
        except ParityAuditError:
            vars(self).update(before)
            for key, length in lengths.items():
                del before[key][length:]
            raise

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def note_skipped(self, what: str, items: Iterable[str]) -> None:
        listed = listing(items)
        if listed:
            self.note(f"{what} not compared: {listed}.")

    def refusal(
        self, cause: str, line: int | None = None, advice: str | None = None
    ) -> ParityAuditError:
        return refusal(cause, self.label, line, advice)

    def unclear(self, cause: str, line: int | None, advice: str) -> Unclear:
        return Unclear(Problem(cause, self.label, line, advice))

    def no_results(self, cause: str, advice: str | None = None) -> NotResults:
        return NotResults(Problem(cause, self.label, advice=advice))

    def no_rows(self) -> NotResults:
        return self.no_results("has no rows of results", "Run the script that writes it again.")

    def several(self, what: str, wanted: str, found: Iterable[str]) -> Unclear:
        advice = f"Name one of {listing(found)}."
        return self.unclear(f'has more than one {what} "{wanted}"', None, advice)

    def lacks(self, what: str, wanted: str, choices: Iterable[str]) -> NotResults:
        """The error for a setting that names a sheet, model or column that is not there."""
        choices = [choice for choice in choices if choice]
        offer = f"Its {what}s are {listing(choices)}." if choices else f"It has no {what}s."
        advice = " ".join(filter(None, [offer, did_you_mean(wanted, choices)]))
        error = NoSuchPart(Problem(f'has no {what} "{wanted}"', self.label, advice=advice))
        error.wanted = wanted
        return error


def listing(items: Iterable[str]) -> str:
    """The first few items, quoted and shortened."""
    distinct = list(dict.fromkeys(items))
    shown = [f'"{_shortened(item)}"' for item in distinct[:_LISTED]]
    more = f" and {len(distinct) - _LISTED} more" if len(distinct) > _LISTED else ""
    return ", ".join(shown) + more


def _shortened(text: str) -> str:
    return f"{text[:_QUOTED_LENGTH]}…" if len(text) > _QUOTED_LENGTH else text


def choose(wanted: str, choices: list[str]) -> int | None:
    """The position of the choice that a setting names, forgiving case and outer parentheses."""
    if wanted in choices:
        return choices.index(wanted)
    loose = wanted.strip("() ").casefold()
    close = [at for at, choice in enumerate(choices) if choice.strip("() ").casefold() == loose]
    return close[0] if len(close) == 1 else None
