"""A row per statistic and a column per quantity."""

from collections import Counter

from parity_audit._core.table import RowKind, Value
from parity_audit._read.cells import has_number, is_unreported
from parity_audit._read.layouts import labels
from parity_audit._read.layouts.compound import split_cells
from parity_audit._read.layouts.matrix import is_matrix, matrix_rows
from parity_audit._read.layouts.role_notes import report_roles
from parity_audit._read.layouts.roles import Roles, find_roles, row_labels
from parity_audit._read.layouts.row_names import is_unique_throughout
from parity_audit._read.layouts.sections import Section
from parity_audit._read.loose.conventions import NAME
from parity_audit._read.quantities import (
    INDEXES,
    ROW_NUMBER,
    assign_quantities,
    column_setting,
    header_text,
    own_words,
)
from parity_audit._read.source import Row, Source
from parity_audit._read.vocabulary import INTERVALS, UNNAMED_VALUES, is_among, quantity_of, word


def wide_rows(section: Section, source: Source) -> list[Row]:
    if is_matrix(section, source):
        return matrix_rows(section.with_blank_rows(), source)
    roles = find_roles(section, source)
    if _is_single_record(section, roles, source):
        return _single_record(section, source)
    if not roles.values:
        raise source.no_results("has names but no column of values")
    names_a_quantity = any(map(quantity_of, roles.values.values()))
    cells = (row[at] for row in section.body for at in roles.values)
    if not names_a_quantity and not any(map(_is_result, cells)):
        raise source.no_results("holds no numbers")
    report_roles(section, roles, source)
    if not roles.naming.parts:
        section = section.with_blank_rows()
    rows = []
    for group, headers in _groups(section, roles).items():
        quantities = _column_quantities(section, headers, roles, source)
        rows += _group_rows(section, roles, group, quantities)
        if section.middle and not group and is_unique_throughout(section, roles.naming):
            section.middle.read_as(roles, quantities)
    if not rows:
        raise source.no_rows()
    split_cells(rows, source)
    return rows


def _is_result(cell: Value) -> bool:
    return has_number(cell) or labels.holds_booleans([cell])


def _group_rows(
    section: Section, roles: Roles, group: str, quantities: dict[int, str]
) -> list[Row]:
    rows: list[Row] = []
    counts: Counter[str] = Counter()
    last_name = "the header"
    labelled = zip(row_labels(section, roles), section.body, section.lines, strict=True)
    for (model, name), written, line in labelled:
        cells = {quantity: written[at] for at, quantity in quantities.items()}
        kind = RowKind.TABLE
        if not roles.naming.parts:
            counts[model] += 1
            name = str(counts[model])
        elif name:
            last_name = name
        elif all(map(is_unreported, cells.values())):
            continue
        else:
            name, kind = f"under {last_name}", RowKind.UNLABELLED
        if not group or any(cell != "" for cell in cells.values()):
            rows.append(Row(name, cells, line, model or group, kind=kind, key=roles.key))
    return rows


def _column_quantities(
    section: Section, written: dict[int, str], roles: Roles, source: Source
) -> dict[int, str]:
    headers = {at: _clarified(header, section, at) for at, header in written.items()}
    if len(headers) == 1 and not roles.stated.keys() - {"name", "model"}:
        ((position, header),) = headers.items()
        if section.headless or word(header) in UNNAMED_VALUES or word(header).startswith("coef"):
            source.note("The only column of numbers is read as estimates.")
            source.headers.append(("estimate", header))
            return {position: "estimate"}
    quantities = assign_quantities(headers, roles.stated, source)
    if section.units:  # which version 0.1 took for the header, so that its budgets name them
        units = own_words({at: section.units[at] for at in quantities})
        source.headers += [(quantities[at], unit) for at, unit in units.items()]
    if "estimate" not in quantities.values():
        source.note(f"No column is read as estimates; {column_setting('estimate')} names one.")
    return quantities


def _clarified(header: str, section: Section, position: int) -> str:
    is_unclear = not header or word(header) in ("sig", "significance")
    if is_unclear and labels.holds_stars(section.cells(position)):
        return "stars"
    return "ci" if word(header) in INTERVALS else header


def _groups(section: Section, roles: Roles) -> dict[str, dict[int, str]]:
    """The columns of each model, where a row over the header spans repeated quantities."""
    known = [header for header in roles.values.values() if quantity_of(header)]
    if len(set(known)) == len(known) or roles.naming.model is not None:
        return {"": roles.values}
    groups: dict[str, dict[int, str]] = {}
    model = ""
    for position, header in roles.values.items():
        if position < len(section.above) and section.above[position]:
            model = section.above[position]
        groups.setdefault(model, {})[position] = header
    return {"": roles.values} if "" in groups else groups


def _is_single_record(section: Section, roles: Roles, source: Source) -> bool:
    if section.height > 1 or roles.naming.parts or roles.key.stated or section.headless:
        return False
    return all(section.header) and not source.options.columns


def _single_record(section: Section, source: Source) -> list[Row]:
    """One line of numbers under their names."""
    (written,) = section.body
    (line,) = section.lines
    if not any(map(has_number, written)):
        raise source.no_rows()
    source.note("The header names the rows, and the one line under it holds their estimates.")
    source.layout.append(",".join(section.header))
    source.ignore(NAME, "  ".join(section.header), "the header")
    rows = []
    for name, cell in zip(section.header, written, strict=True):
        if is_among(name, INDEXES) and header_text(cell) in ("0", "1"):
            source.ignore(ROW_NUMBER, header_text(cell), f"column {name}")
        else:
            rows.append(Row(name, {"estimate": cell}, line))
    split_cells(rows, source)
    return rows
