"""Tell a file's form from its content, with its suffix as a hint only."""

import re

from parity_audit._core.table import Table
from parity_audit._read.file_names import RESULT_SUFFIXES
from parity_audit._read.packed import unpacked
from parity_audit._read.source import Grid, Source
from parity_audit._read.text import decode_with_note
from parity_audit._read.trees.json_text import parse_json
from parity_audit._read.trees.native import is_native, read_native

__all__ = ["RESULT_SUFFIXES", "read_content"]

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OLD_STATA = rb"[\x68-\x73][\x01\x02]\x01"
_UNSUPPORTED = {
    (b"\x1f\x8b", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"BZh91AY"): "compressed (R's .rds is too)",
    (b"%PDF-",): "a PDF",
    (b"\x89PNG", b"\xff\xd8\xff"): "an image",
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "a Python pickle",
    (b"\x93NUMPY", b"\x89HDF", b"ARROW1"): "in a binary form that is not supported",
    (b"{\\rtf",): "RTF",
    (b"<!DOCTYPE", b"<!doctype", b"<html", b"<table", b"<?xml", b"<div"): "HTML or XML",
}
_BINARY_SUFFIXES = (".xlsx", ".xlsm", ".ods", ".dta", ".parquet")
_JSON_START = re.compile(r'\s*(?:\{\s*(?:["}]|$)|\[\s*(?:[\[{"\]]|$))')
_YAML_START = r"(?:\s*#.*\n)*\s*(?:---\s*\n\s*[\w-]|- \{?\w+: |\w+: *\n +[^\n:]+:\s)"


def read_content(data: bytes, suffix: str, source: Source) -> Table:
    data = unpacked(data, source)
    if data.startswith((*_WORKBOOKS, b"PAR1", b"<stata_dta>")) or re.match(_OLD_STATA, data):
        return _read_grids(_binary_grids(data, source), source)
    for starts, kind in _UNSUPPORTED.items():
        if data.startswith(starts):
            raise source.refusal(f"is {kind}", advice="Save the results as JSON or CSV.")
    if suffix in _BINARY_SUFFIXES and b"\0" in data[:4096] and data[:2] != b"\xff\xfe":
        raise source.refusal(f"is damaged: it does not start as a {suffix} file does")
    text, note = decode_with_note(data, source.label, source.options.encoding)
    source.text = text = _unfenced(text)
    source.notes += [note] if note else []
    _refuse_non_results(text, source)
    if _is_json(text, suffix):
        source.form = "JSON"
        return _read_tree(parse_json(text, source), source)
    if _is_yaml(text, suffix):
        from parity_audit._read.trees.yaml_text import parse_yaml

        source.form = "YAML"
        return _read_tree(parse_yaml(text, source), source)
    from parity_audit._read.text_forms import read_text

    return read_text(text, suffix, source)


def _unfenced(text: str) -> str:
    """Text that was pasted with its Markdown code fence, on the same lines without it."""
    if text.startswith("```") and text.count("```") == 2 and text.rstrip().endswith("\n```"):
        return text.rstrip()[text.index("\n") : -3]
    return text


def _refuse_non_results(text: str, source: Source) -> None:
    if not text or text.isspace():
        raise source.refusal("is empty", advice="Run the script that writes it again.")
    if text.startswith("version https://git-lfs"):
        advice = "Fetch the file with `git lfs pull`."
        raise source.refusal("is a Git LFS pointer, not the results", advice=advice)
    if ("<" in text and "<<<<<<<" in text) or (">" in text and ">>>>>>>" in text):
        marked = {
            number: line
            for number, line in enumerate(text.split("\n"), 1)
            if re.match(r"(<{7}|>{7}|\|{7})( |$)|={7}$", line)
        }
        if any(line[0] in "<>" for line in marked.values()):
            lines = ", ".join(map(str, list(marked)[:9]))
            cause = f"has unresolved merge conflict markers on lines {lines}"
            raise source.refusal(cause, min(marked), "Resolve the conflict, or write it again.")


def _is_json(text: str, suffix: str) -> bool:
    if suffix in (".json", ".jsonl", ".ndjson"):
        return text[:1000].lstrip().startswith(("{", "[", "/"))
    return suffix not in (".yaml", ".yml") and bool(_JSON_START.match(text))


def _is_yaml(text: str, suffix: str) -> bool:
    return suffix in (".yaml", ".yml") or (
        suffix not in (".md", ".tex") and bool(re.match(_YAML_START, text[:2000]))
    )


def _read_tree(tree: object, source: Source) -> Table:
    if is_native(tree):
        return read_native(tree, source)
    from parity_audit._read.trees.shapes import read_tree

    return read_tree(tree, source)


def _read_grids(grids: list[Grid], source: Source) -> Table:
    from parity_audit._read.assemble import table_of_rows
    from parity_audit._read.layouts.choice import rows_of_grids

    return table_of_rows(rows_of_grids(grids, source), source)


def _binary_grids(data: bytes, source: Source) -> list[Grid]:
    from parity_audit._read.grids import binary

    if data.startswith(_WORKBOOKS):
        return binary.workbook_grids(data, source)
    return [(binary.parquet_grid if data.startswith(b"PAR1") else binary.stata_grid)(data, source)]
