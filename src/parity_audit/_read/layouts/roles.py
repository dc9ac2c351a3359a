"""Which columns name the rows, which hold values, and which hold neither."""

from dataclasses import dataclass

from parity_audit._core.table import RowKey
from parity_audit._read.cells import has_number, is_number, is_unreported, is_whole
from parity_audit._read.layouts import labels
from parity_audit._read.layouts.key_search import KeySearch
from parity_audit._read.layouts.lines import holds_whole_numbers
from parity_audit._read.layouts.row_names import Naming, joined_names, models_of
from parity_audit._read.layouts.sections import Section
from parity_audit._read.quantities import INDEXES, ROW_NUMBER, header_text, stated_columns
from parity_audit._read.source import Source, choose
from parity_audit._read.vocabulary import (
    DESCRIPTION,
    DESCRIPTIONS,
    MODELS,
    QUALIFIERS,
    is_among,
    word,
)

UNUSED_LABEL = "a label of rows that join by position"


@dataclass(frozen=True)
class Roles:
    naming: Naming
    key: RowKey
    values: dict[int, str]
    """The header of each column that holds values, by position."""
    skipped: dict[int, str]
    """Why each of the other columns is not compared."""
    stated: dict[str, int]
    index_shifts: dict[int, int]
    """What is added to an index, so that it counts as the other side's does."""


def find_roles(section: Section, source: Source, quantity_at: int | None = None) -> Roles:
    """`quantity_at` is the column that names each line's quantity, in a table in long form."""
    options = source.options
    stated = stated_columns(section.header, source)
    claimed = {*stated.values(), quantity_at}
    free = [at for at in range(len(section.header)) if at not in claimed]
    search = KeySearch(section, free, quantity_at)
    if options.key:
        naming = _stated_naming(section, search, stated, source)
    else:
        naming = search.best(stated.get("name"), stated.get("model"))
    skipped = {}
    if options.by_position and quantity_at is None:
        if not options.keeps_labels:
            skipped = {at: UNUSED_LABEL for at in naming.columns if _is_no_result(section, at)}
        naming = Naming((), naming.model if options.model else None)
    for at in free:
        reason = _why_skipped(section, at)
        if reason:
            skipped[at] = reason
    skipped = {at: reason for at, reason in skipped.items() if at not in naming.columns}
    unused = {*naming.columns, *skipped, quantity_at}
    values = {at: header for at, header in enumerate(section.header) if at not in unused}
    starts = {at: labels.index_start(section, at) for at in naming.parts}
    indexes = {at: start for at, start in starts.items() if start is not None}
    shifts = {}
    if options.index_from is not None:
        shifts = {at: options.index_from - start for at, start in indexes.items()}
    key = _row_key(section, naming, next(iter(indexes.values()), None), source)
    return Roles(naming, key, values, skipped, stated, shifts)


def row_labels(section: Section, roles: Roles) -> list[tuple[str, str]]:
    """The model and the name of each row. Rows that go by position have no name yet."""
    models = models_of(section, roles.naming.model)
    if not roles.naming.parts:
        return [(model, "") for model in models]
    columns = [_shifted(section, at, roles.index_shifts.get(at, 0)) for at in roles.naming.parts]
    return list(zip(models, joined_names(columns), strict=True))


def _shifted(section: Section, position: int, shift: int) -> list[str]:
    counts = labels.numbers_in(section.cells(position)) if shift else None
    if counts is None:
        return section.labels(position)
    return [str(int(count) + shift) for count in counts.tolist()]


def _stated_naming(
    section: Section, search: KeySearch, stated: dict[str, int], source: Source
) -> Naming:
    parts = tuple(_key_column(section, title, source) for title in source.options.key)
    if len(set(parts)) < len(parts):
        raise source.refusal("the key names one column twice", advice="Correct --key.")
    model = stated.get("model", search.model_column(parts[0]))
    if model not in parts:
        return Naming(parts, model)
    if len(parts) > 1 and source.options.model:
        return Naming(tuple(at for at in parts if at != model), model)
    return Naming(parts)


def _key_column(section: Section, title: str, source: Source) -> int:
    position = choose(title, section.header)
    if position is not None:
        return position
    if title.isdecimal() and 0 < int(title) <= len(section.header):
        return int(title) - 1
    raise source.lacks("column", title, map(section.title, range(len(section.header))))


def _row_key(section: Section, naming: Naming, index_from: int | None, source: Source) -> RowKey:
    options = source.options
    columns = naming.parts
    if naming.model is not None and is_among(section.header[naming.model], QUALIFIERS):
        columns = naming.columns
    if index_from is not None and options.index_from is not None:
        index_from = options.index_from
    is_stated = bool(options.key or options.by_position or "name" in options.columns)
    leading = [at for at in range(len(section.header) - 1)[:2] if at != naming.model]
    return RowKey(
        columns=tuple(map(section.title, columns)),
        stated=is_stated,
        index_from=index_from,
        doubtful=len(columns) == 1 and not is_stated and _may_be_measured(section, columns[0]),
        alternatives=tuple((section.title(at),) for at in leading),
    )


def _may_be_measured(section: Section, position: int) -> bool:
    header, sample = section.header[position], section.sample(position)
    if labels.is_axis(header) or labels.is_row_number(header):
        return False
    return holds_whole_numbers(sample) and not labels.is_monotone(sample)


def is_used(section: Section, position: int) -> bool:
    if section.middle and not section.middle.is_blank(position):
        return True
    return any(row[position] != "" for row in section.body)


def _is_no_result(section: Section, position: int) -> bool:
    """Times and other fractions are worth comparing even where they could name the rows."""
    sample = section.sample(position)
    return holds_whole_numbers(list(filter(is_number, sample)))


def _why_skipped(section: Section, position: int) -> str | None:
    header = section.header[position]
    if not header and not is_used(section, position):
        return DESCRIPTION
    if is_among(header, DESCRIPTIONS) and not is_among(header, MODELS):
        is_text = not any(map(has_number, section.sample(position)))
        return DESCRIPTION if is_text or word(header) in ("module", "side", "version") else None
    return ROW_NUMBER if _numbers_the_rows(section, position) else None


def _numbers_the_rows(section: Section, position: int) -> bool:
    header = section.header[position]
    is_index = is_among(header, INDEXES)
    if not is_index and not labels.is_row_number(header):
        return False
    sample = section.sample(position)
    if not all(is_whole(cell) or is_unreported(cell) for cell in sample):
        return False
    if is_index or word(header).startswith(("index", "row")):
        return True
    counting = [str(number) for number in range(len(sample) + 1)]
    counts = list(map(header_text, sample)) in (counting[1:], counting[:-1])
    # R calls row numbers X when it reads them back, but x may be a variable.
    if position == 0 and (counts or header != "x") and len(section.header) > 1:
        return True
    return counts and len(sample) > 2 and len(section.header) > 1
