"""What the workbook library does not tell: error cells, and formulas that have no result yet.

It reads the first as empty and the second as 0, so such cells are rewritten before it sees them.
"""

import io
import re
import zipfile

from parity_audit._read.limits import check_size
from parity_audit._read.source import Source

UNCALCULATED = "#NEVER-CALCULATED!"

_SHEET = re.compile(r"xl/worksheets/[^/]+")  # xl/worksheets/sheet1.xml
_ODS_CONTENT = "content.xml"
# A cell that holds something: <c r="B7" s="1">
_CELL_ADDRESS = re.compile(rb"<(?:\w+:)?c [^>]*?\br=[\"']([A-Z]{1,3})(\d{1,7})[\"'][^>/]*>")
# <c r="B7" t="e"><f>1/0</f><v>#DIV/0!</v></c>
_CELL = re.compile(
    rb"<(?P<space>(?:\w+:)?)c(?P<attributes>(?: [^<>]*)?)(?<!/)>"
    rb"(?P<content>(?:[^<]|<(?!/?(?P=space)c[ >]))*+)</(?P=space)c>"
)
_CELL_TYPE = re.compile(rb" t=[\"']\w+[\"']")  # t="e"
_ERROR_TYPE = re.compile(rb" t=[\"']e[\"']")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")  # <f>B2/C2</f>
_RESULT = re.compile(rb"<(?:\w+:)?v(?: [^>]*)?>([^<]+)<")  # <v>15</v>
_TEXT_RESULT = re.compile(rb" t=[\"']str[\"']")  # a formula may give the empty text
# A library that cannot calculate asks the spreadsheet program to do so.
_CALCULATE_ON_OPENING = re.compile(rb"fullCalcOnLoad=[\"'](?:1|true)")
# office:value-type="string" office:string-value="" calcext:value-type="error"
_ODS_ERROR = re.compile(rb'office:value-type="\w+"[^<>]*? calcext:value-type="error"')
_ODS_NAN = b'office:value-type="float" office:value="NaN"'


def with_marked_cells(data: bytes, source: Source) -> bytes:
    """The workbook, with NaN in its error cells and `UNCALCULATED` in such formulas."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_size(source, expanded=sum(member.file_size for member in archive.infolist()))
        changed = _changed_members(archive, source)
        if not changed:
            return data
        marked = io.BytesIO()
        with zipfile.ZipFile(marked, "w") as copy:
            for name in archive.namelist():
                copy.writestr(name, changed.get(name) or archive.read(name))
    return marked.getvalue()


def _changed_members(archive: zipfile.ZipFile, source: Source) -> dict[str, bytes]:
    names = archive.namelist()
    if _ODS_CONTENT in names:
        content, errors = _ODS_ERROR.subn(_ODS_NAN, archive.read(_ODS_CONTENT))
        return {_ODS_CONTENT: content} if errors else {}
    settings = archive.read("xl/workbook.xml") if "xl/workbook.xml" in names else b""
    zero_is_no_result = bool(_CALCULATE_ON_OPENING.search(settings))
    changed = {}
    for name in filter(_SHEET.fullmatch, names):
        xml = archive.read(name)
        _check_extent(xml, source)
        if _ERROR_TYPE.search(xml) or _FORMULA.search(xml):
            changed[name] = _CELL.sub(lambda cell: _marked(cell, zero_is_no_result), xml)
    return changed


def _check_extent(xml: bytes, source: Source) -> None:
    """A sheet is loaded as a full rectangle, so one far-off cell can cost gigabytes."""
    addresses = _CELL_ADDRESS.findall(xml)
    width = max(map(_column_number, {letters for letters, _ in addresses}), default=0)
    height = max((int(row) for _, row in addresses), default=0)
    check_size(source, cells=width * height)


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number


def _marked(cell: re.Match[bytes], zero_is_no_result: bool) -> bytes:
    if _ERROR_TYPE.search(cell["attributes"]):
        return _holding(cell, b"n", b"NaN")
    if not _FORMULA.search(cell["content"]):
        return cell[0]
    result = _RESULT.search(cell["content"])
    if result is None:
        is_calculated = bool(_TEXT_RESULT.search(cell["attributes"]))
    else:
        is_calculated = not (zero_is_no_result and result[1] == b"0")
    return cell[0] if is_calculated else _holding(cell, b"str", UNCALCULATED.encode())


def _holding(cell: re.Match[bytes], kind: bytes, value: bytes) -> bytes:
    parts = {
        b"space": cell["space"],
        b"attributes": _CELL_TYPE.sub(b"", cell["attributes"]),
        b"kind": kind,
        b"value": value,
    }
    opening = b'<%(space)sc%(attributes)s t="%(kind)s">'
    return (opening + b"<%(space)sv>%(value)s</%(space)sv></%(space)sc>") % parts
