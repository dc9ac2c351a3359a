"""Give each header of a table a quantity of its own."""

from collections.abc import Mapping

from parity_audit._core.table import Value
from parity_audit._read.source import Source, choose, listing
from parity_audit._read.vocabulary import SYNONYM, WEAK, meaning, snake_case

ROLES = ("name", "model")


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
    claims: dict[str, list[tuple[int, int]]] = {}
    for position, header in headers.items():
        known = meaning(header)
        if known and position not in assigned and not (native and known[1] == WEAK):
            claims.setdefault(known[0], []).append((known[1], position))
    for quantity, rivals in claims.items():
        if quantity not in assigned.values():
            winner = _winner(quantity, rivals, headers, source)
            assigned |= {} if winner is None else {winner: quantity}
    for position, header in headers.items():
        if position not in assigned:
            key = header if native else snake_case(header) or f"column_{position + 1}"
            assigned[position] = f"{key}_{position + 1}" if key in assigned.values() else key
    if renamed := [
        f'"{header}" as {assigned[at]}'
        for at, header in headers.items()
        if header != assigned[at] and (meaning(header) or at in stated.values())
    ]:
        source.note(f"Read {', '.join(renamed)}.")
    return dict(sorted(assigned.items()))


def _winner(
    quantity: str, rivals: list[tuple[int, int]], headers: Mapping[int, str], source: Source
) -> int | None:
    best, first = min(rivals)
    tied = [headers[position] for rank, position in rivals if rank == best]
    # Excel repeats the interval at a second level.
    if len(tied) == 1 or (quantity.startswith("ci_") and len(set(tied)) == len(tied)):
        return first
    if best > SYNONYM and len(set(tied)) == len(tied):
        return None
    cause = f"more than one column could hold {quantity}: {listing(tied)}"
    if len(set(tied)) == 1:
        raise source.refusal(f'the column "{tied[0]}" appears twice', advice="Rename one of them.")
    raise source.refusal(cause, advice=f"Choose with {column_setting(quantity)}.")


def header_text(cell: Value) -> str:
    """A cell as a header or a name. Spreadsheets hold the label 2020 as 2020.0."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else "" if cell != cell else repr(cell)
    return "" if cell is None else str(cell).strip()
