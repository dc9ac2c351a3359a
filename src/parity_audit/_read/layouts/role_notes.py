"""Tell the user what names a table's rows, and which of its numbers are not compared."""

from collections import Counter

from parity_audit._core.table import SetAside
from parity_audit._read.cells import is_number
from parity_audit._read.layouts import labels
from parity_audit._read.layouts.roles import Roles, is_used
from parity_audit._read.layouts.sections import Section
from parity_audit._read.loose.conventions import NAME
from parity_audit._read.source import Source, listing


def report_roles(section: Section, roles: Roles, source: Source) -> None:
    source.note(_why_this_key(section, roles))
    shown = [section.header[at] or "(no header)" for at in roles.skipped if is_used(section, at)]
    source.note_skipped("Columns of row numbers, labels or descriptions are", shown)
    for at, reason in (dict.fromkeys(roles.naming.columns, NAME) | roles.skipped).items():
        uses = Counter(section.labels(at))
        numbers = sum(count for label, count in uses.items() if is_number(label))
        if section.middle:
            numbers += section.middle.count_numbers(at)
        if numbers:
            source.set_aside.append(SetAside(reason, f"column {section.title(at)}", numbers))
    if section.headless:
        source.layout.append("no header")
    else:
        source.layout.append(",".join(section.header))
        source.ignore(NAME, "  ".join(section.header), "the header")


def _why_this_key(section: Section, roles: Roles) -> str:
    key = roles.key
    titles = ", ".join(_described(section, at) for at in roles.naming.parts)
    if not key.columns and key.stated:
        return "Rows are numbered from 1 and join by position."
    if not key.columns:
        return (
            "Rows are numbered from 1 and join by position, since no columns of labels tell them "
            "apart; --key names such columns."
        )
    if key.stated:
        return f"Rows are named by {titles}."
    if len(roles.naming.parts) > 1:
        return (
            f"Rows are named by {titles} together, since it takes these labels to tell them apart; "
            "--key names others."
        )
    if key.index_from is not None:
        return f"Rows are named by {titles}, which counts them from {key.index_from}."
    if labels.holds_text(section.sample(roles.naming.parts[0])):
        return f"Rows are named by {titles}, whose labels tell them apart."
    return (
        f"Rows are named by the numbers in {titles}, which look like labels; "
        "--key names other columns, and --by-position none."
    )


def _described(section: Section, position: int) -> str:
    if section.headless or not section.header[position]:
        return f"column {position + 1}"
    return listing([section.header[position]])
