"""Give each header of a table a quantity of its own."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping

from parity_audit._core.table import Value
from parity_audit._read.source import Source, choose, listing
from parity_audit._read.vocabulary import SYNONYM, WEAK, meaning, snake_case

ROLES = ("name", "model")
INDEXES = "rowid rowindex rownumber rownum idx"
"""Columns that count the rows of a data set, and so may repeat."""
ROW_NUMBER = "a row number"

_INVISIBLE = str.maketrans({"\u00a0": " ", "\u202f": " ", "\u200b": "", "\ufeff": ""})


def column_setting(quantity: str) -> str:
    return f"--column {quantity}=HEADER (registry: columns)"


def stated_columns(headers: list[str], source: Source) -> dict[str, int]:
    """The position of each column that the user named."""
    stated: dict[str, int] = {}
    for quantity, header in source.options.columns.items():
        position = choose(header, headers)
        if position is None:
            raise source.lacks("column", header, headers)
        if position in stated.values():
            raise source.refusal(f'the column "{header}" is given two meanings in the settings')
        stated["estimate" if quantity == "est" else quantity] = position
    return stated


def assign_quantities(
    headers: Mapping[int, str], stated: Mapping[str, int], source: Source, *, native: bool = False
) -> dict[int, str]:
    """By position, the quantity of each header. Native keys are not guessed at or respelled."""
    assigned = {at: key for key, at in stated.items() if key not in ROLES and at in headers}
    taken = set(assigned.values())
    claims: dict[str, dict[int, int]] = defaultdict(dict)
    for position, header in headers.items():
        quantity, rank = meaning(header) or (None, WEAK)
        is_guess = native and rank == WEAK
        if quantity and quantity not in taken and position not in assigned and not is_guess:
            claims[quantity][position] = rank
    for quantity, ranks in claims.items():
        winner = _winner(quantity, ranks, headers, source)
        if winner is not None:
            assigned[winner] = quantity
            taken.add(quantity)
    others = {at: header for at, header in headers.items() if at not in assigned}
    assigned |= own_words(others, taken, native=native)
    _note_readings(headers, assigned, set(stated.values()), source)
    source.headers += [(quantity, headers[at]) for at, quantity in assigned.items()]
    return dict(sorted(assigned.items()))


def own_words(
    headers: Mapping[int, str], taken: Iterable[str] = (), *, native: bool = False
) -> dict[int, str]:
    """Headers as quantities of their own. `Sigma` after `sigma` also gets its column's number."""
    taken = set(taken)
    words = {}
    for position, header in headers.items():
        key = header if native else snake_case(header) or f"column_{position + 1}"
        while key in taken:
            key = f"{key}_{position + 1}"
        words[position] = key
        taken.add(key)
    return words


def _winner(
    quantity: str, ranks: Mapping[int, int], headers: Mapping[int, str], source: Source
) -> int | None:
    """Which of the columns that could hold a quantity does. A lower rank is surer."""
    best = min(ranks.values())
    tied = [position for position, rank in ranks.items() if rank == best]
    spellings = [headers[position] for position in tied]
    are_distinct = len(set(spellings)) == len(tied)
    # Excel repeats the interval at a second level.
    if len(tied) == 1 or (quantity.startswith("ci_") and are_distinct):
        return tied[0]
    if are_distinct and quantity in spellings and len(set(map(str.lower, spellings))) == 1:
        return tied[spellings.index(quantity)]  # t beside T, or n beside N
    if best > SYNONYM and are_distinct:
        return None
    if len(set(spellings)) == 1:
        cause = f'the column "{spellings[0]}" appears twice'
        raise source.refusal(cause, advice="Rename one of them.")
    cause = f"more than one column could hold {quantity}: {listing(spellings)}"
    raise source.refusal(cause, advice=f"Choose with {column_setting(quantity)}.")


def _note_readings(
    headers: Mapping[int, str], assigned: Mapping[int, str], notable: set[int], source: Source
) -> None:
    readings = [
        f'"{header}" as {assigned[at]}'
        for at, header in headers.items()
        if header != assigned[at] and (at in notable or meaning(header))
    ]
    if readings:
        source.note(f"Read {', '.join(readings)}.")


def header_text(cell: Value) -> str:
    """A cell as a header or a name. Spreadsheets hold the label 2020 as 2020.0."""
    if isinstance(cell, str):
        return cell.strip()
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell)


def clean_name(name: str) -> str:
    if name.isascii():
        return name.strip()
    return unicodedata.normalize("NFC", name.translate(_INVISIBLE)).strip()
