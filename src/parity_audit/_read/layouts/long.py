"""A line per number: one column names the statistic and another the quantity."""

from parity_audit._core.table import Value
from parity_audit._read.cells import has_number, is_unreported, parse_entry
from parity_audit._read.layouts.compound import split_cells
from parity_audit._read.layouts.role_notes import report_roles
from parity_audit._read.layouts.roles import find_roles, row_labels
from parity_audit._read.layouts.sections import Section
from parity_audit._read.quantities import assign_quantities, header_text
from parity_audit._read.source import Row, Source
from parity_audit._read.vocabulary import INTERVALS, quantity_of, word

_SPREAD_SAMPLE = 200


def holds_quantities(cells: list[Value]) -> bool:
    """Whether a column's cells are words such as `estimate` and `std.error`."""
    words = {cell for cell in cells if isinstance(cell, str) and not is_unreported(cell)}
    known = [quantity_of(each, weak=False) for each in words if not has_number(each)]
    return "estimate" in known and sum(map(bool, known)) >= max(2, len(words) / 2)


def long_rows(section: Section, source: Source) -> list[Row]:
    """The rows, or none if the section is not in long form."""
    quantity_at = _column_of_quantities(section, source)
    if quantity_at is None:
        return []
    roles = find_roles(section, source, quantity_at)
    if not roles.naming.parts or not roles.values:
        return []
    header = section.header[quantity_at]
    source.note(f'The table is in long form: "{header}" names the quantity of each line.')
    report_roles(section, roles, source)
    spelled = list(map(header_text, section.cells(quantity_at)))
    quantities = _quantities(spelled, source)
    has_groups = len(roles.values) > 1
    rows: dict[tuple[str, str], Row] = {}
    lines = zip(row_labels(section, roles), spelled, section.body, section.lines, strict=True)
    name = ""
    for (model, written), label, cells, line in lines:
        name = written or name
        if not name:
            raise source.refusal("a row has values but no name", line)
        for position, column in roles.values.items():
            if has_groups and cells[position] == "":
                continue
            group = "/".join(filter(None, [model, column])) if has_groups else model
            row = rows.setdefault((group, name), Row(name, {}, line, group, key=roles.key))
            _put(row, quantities[label], cells[position], line, source)
    split_cells(list(rows.values()), source)
    return list(rows.values())


def _column_of_quantities(section: Section, source: Source) -> int | None:
    if any(quantity_of(each, weak=False) in ("se", "p") for each in section.header):
        return None
    # Melted tables list one quantity after another, so the first rows may show only one.
    sampled = section.body[:20] + section.body[:: len(section.body) // _SPREAD_SAMPLE + 1]
    for position, header in enumerate(section.header):
        cells = [row[position] for row in sampled]
        if header in source.options.key or has_number(cells[0]):
            continue
        if holds_quantities(cells):
            return position
    return None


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
        (aside,) = entry.asides
        cell = aside.text
        source.printed = True
    row.cells[quantity] = cell
