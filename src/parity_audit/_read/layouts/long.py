"""A line per number: one column names the statistic and another the quantity."""

from parity_audit._core.table import Value
from parity_audit._read.cells import has_number, is_unreported, parse_entry
from parity_audit._read.layouts.roles import find_roles, labels
from parity_audit._read.layouts.sections import Section
from parity_audit._read.layouts.wide import split_cells
from parity_audit._read.quantities import assign_quantities, header_text
from parity_audit._read.source import Row, Source
from parity_audit._read.vocabulary import INTERVALS, quantity_of, word


def holds_quantities(cells: list[Value]) -> bool:
    """Whether a column's cells are words such as `estimate` and `std.error`."""
    words = {cell for cell in cells if not is_unreported(cell)}
    known = [quantity_of(each, weak=False) for each in words if not has_number(each)]
    return "estimate" in known and sum(map(bool, known)) >= max(2, len(words) / 2)


def long_rows(section: Section, source: Source) -> list[Row]:
    """The rows, or none if the section is not in long form."""
    header = section.header
    if any(quantity_of(each, weak=False) in ("se", "p") for each in header):
        return []
    stride = len(section.body) // 200 + 1  # melted tables list one quantity after another
    sampled = section.body[:20] + section.body[::stride]
    found = (at for at in range(len(header)) if holds_quantities([row[at] for row in sampled]))
    label_at = next(found, None)
    roles = None if label_at is None else find_roles(section, source, taken=[label_at])
    if label_at is None or roles is None or not roles.values:
        return []
    source.note(f'The table is in long form: "{header[label_at]}" names the quantity of each line.')
    spelled = [header_text(cells[label_at]) for cells in section.body]
    quantities = _quantities(spelled, source)
    rows: dict[tuple[str, str], Row] = {}
    lines = zip(labels(section, roles), spelled, section.body, section.lines, strict=True)
    name = ""
    for (model, written), label, cells, line in lines:
        if not (name := written or name):
            raise source.refusal("a row has values but no name", line)
        for position, column in roles.values.items():
            group = "/".join(filter(None, [model, column if len(roles.values) > 1 else ""]))
            if cells[position] != "" or len(roles.values) == 1:
                row = rows.setdefault((group, name), Row(name, {}, line, group))
                _put(row, quantities[label], cells[position], line, source)
    split_cells(list(rows.values()), source)
    return list(rows.values())


def _quantities(spelled: list[str], source: Source) -> dict[str, str]:
    distinct = [label for label in dict.fromkeys(spelled) if label]
    headers = {at: "ci" if word(each) in INTERVALS else each for at, each in enumerate(distinct)}
    assigned = assign_quantities(headers, {}, source)
    return {"": "estimate"} | {label: assigned[at] for at, label in enumerate(distinct)}


def _put(row: Row, quantity: str, cell: Value, line: int | None, source: Source) -> None:
    if quantity in row.cells:
        where = f", on lines {row.line} and {line}" if line else ""
        cause = f'the {quantity} of "{row.name}" appears twice{where}'
        raise source.refusal(cause, line, "Remove the duplicate.")
    entry = parse_entry(cell) if isinstance(cell, str) and cell.endswith((")", "]")) else None
    if entry and entry.number is None and len(entry.asides) == 1:
        cell, source.printed = entry.asides[0].text, True
    row.cells[quantity] = cell
