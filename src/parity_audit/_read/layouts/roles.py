"""Which column holds the names, which the model, and which hold values."""

from collections.abc import Collection
from dataclasses import dataclass

from parity_audit._core.table import Value
from parity_audit._read.cells import count_stars, has_number, is_text, is_unreported, is_whole
from parity_audit._read.layouts.sections import Section
from parity_audit._read.quantities import column_setting, header_text, stated_columns
from parity_audit._read.source import Source
from parity_audit._read.vocabulary import (
    DESCRIPTIONS,
    MODELS,
    NAMES,
    QUALIFIERS,
    ROW_NUMBERS,
    is_among,
    quantity_of,
    rank_among,
    word,
)

_SURE_NAMES = "term terms variable var parm name"


@dataclass(frozen=True)
class Roles:
    name: int
    model: int | None
    values: dict[int, str]
    """The header of each column that holds values, by position."""
    stated: dict[str, int]


def find_roles(section: Section, source: Source, taken: Collection[int] = ()) -> Roles | None:
    """The roles of a section's columns, or None if no column holds names."""
    stated = stated_columns(section.header, source)
    free = [at for at in range(len(section.header)) if at not in (*stated.values(), *taken)]
    name = stated["name"] if "name" in stated else _name_column(section, free)
    if name is None:
        return None
    if not _is_text_column(section.sample(name)):
        source.note(f"The rows are named by the numbers in column {name + 1}.")
    free = [at for at in free if at != name]
    model = stated["model"] if "model" in stated else _model_column(section, free, name, taken)
    skipped = [at for at in free if at != model and _holds_no_results(section, at)]
    source.note_skipped(
        "Columns of row numbers or descriptions are",
        (section.header[at] or "(no header)" for at in skipped if _is_used(section, at)),
    )
    unused = {name, model, *skipped, *taken}
    values = {at: header for at, header in enumerate(section.header) if at not in unused}
    return Roles(name, model, values, stated)


def labels(section: Section, roles: Roles) -> list[tuple[str, str]]:
    """The model and name of each row. A model that is written once holds for the rows below."""
    carries = roles.model is not None and not is_among(section.header[roles.model], QUALIFIERS)
    model, found = "", []
    for row in section.body:
        if roles.model is not None:
            written = "" if is_unreported(row[roles.model]) else header_text(row[roles.model])
            model = written or (model if carries else "")
        found.append((model, header_text(row[roles.name])))
    return found


def no_names(section: Section, source: Source) -> Exception:
    advice = f"Say which with {column_setting('name')}."
    if not any(has_number(cell) for row in section.body for cell in row):
        return source.no_rows()
    return source.no_results("has no column that holds the names of its rows", advice)


def holds_stars(cells: list[Value]) -> bool:
    marks = [count_stars(cell) for cell in cells if cell is not None]
    return None not in marks and any(cell not in ("", None) for cell in cells)


def _name_column(section: Section, free: list[int]) -> int | None:
    header = section.header
    texts = [at for at in free if _is_text_column(section.sample(at))]
    ranked = [
        (rank, at)
        for at in free
        if (rank := rank_among(header[at], NAMES)) is not None
        and (at in texts or is_among(header[at], _SURE_NAMES))
    ]
    if ranked:
        return min(ranked, key=lambda each: (each[1] not in texts, each[0]))[1]
    unnamed = [at for at in texts if ROW_NUMBERS.fullmatch(word(header[at]))]
    others = [at for at in texts if not quantity_of(header[at], weak=False)]
    others.sort(key=lambda at: is_among(header[at], f"{MODELS} {DESCRIPTIONS}"))
    if unnamed or others:
        return unnamed[-1] if unnamed else others[0]
    # Periods, horizons or lags; failing those, row numbers.
    whole = [
        at
        for at in free[:2]
        if quantity_of(header[at]) in (None, "t")
        and at < len(header) - 1
        and all(map(is_whole, section.sample(at)))
    ]
    whole.sort(key=lambda at: bool(ROW_NUMBERS.fullmatch(word(header[at]))))
    return whole[0] if whole and (len(section.body) > 1 or not header[whole[0]]) else None


def _is_text_column(cells: list[Value]) -> bool:
    given = [cell for cell in cells if not is_unreported(cell)]
    if not given or holds_stars(cells):
        return False
    return is_text(given[0]) or sum(map(is_text, given)) * 2 >= len(given)


def _model_column(
    section: Section, free: list[int], name: int, taken: Collection[int]
) -> int | None:
    header = section.header
    for at in free:
        outer_index = at < name and not header[at] and _is_text_column(section.sample(at))
        if is_among(header[at], MODELS) or (outer_index and not header[name]):
            return at
    qualifiers = [at for at in free if is_among(header[at], QUALIFIERS)]
    if qualifiers and not _is_key(section, [name, *taken]):
        return next((at for at in qualifiers if _is_key(section, [name, at, *taken])), None)
    return None


def _is_key(section: Section, positions: list[int]) -> bool:
    return len({tuple(row[at] for at in positions) for row in section.body}) == len(section.body)


def _is_used(section: Section, position: int) -> bool:
    return any(row[position] != "" for row in section.body)


def _holds_no_results(section: Section, position: int) -> bool:
    header, sample = section.header[position], section.sample(position)
    if not header and not _is_used(section, position):
        return True
    if is_among(header, DESCRIPTIONS):
        return not any(map(has_number, sample)) or word(header) in ("module", "side", "version")
    first = position == 0 or word(header).startswith(("index", "row"))
    counting = [str(number) for number in range(len(sample) + 1)]
    first |= len(sample) > 2 and list(map(header_text, sample)) in (counting[1:], counting[:-1])
    numbers_rows = all(is_whole(cell) or is_unreported(cell) for cell in sample)
    return first and numbers_rows and bool(ROW_NUMBERS.fullmatch(word(header)))
