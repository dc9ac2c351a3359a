"""Tell a file's form from its content, with its suffix as a hint only."""

import re

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.syntax import YAML_SUFFIXES
from parity_audit._core.table import Table
from parity_audit._read.binary import binary_reader
from parity_audit._read.once import once
from parity_audit._read.packed import unpacked
from parity_audit._read.source import Source
from parity_audit._read.text import decode_with_note
from parity_audit._read.trees.json_text import LONG_JSON, parse_json, parse_long_bytes
from parity_audit._read.trees.read import Whole, read_tree

_SAVE_AS_TEXT = "Save the results as JSON or CSV."
_UNSUPPORTED = {
    (b"\x28\xb5\x2f\xfd",): ("compressed with zstd", "Use gzip, bzip2 or xz."),
    (b"\x1f\x8b", b"\xfd7zXZ"): ("compressed twice", "Unpack it once."),
    (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n"): ("an R workspace", "Use saveRDS(), not save()."),
    (b"%PDF-",): ("a PDF", _SAVE_AS_TEXT),
    (b"\x89PNG", b"\xff\xd8\xff"): ("an image", _SAVE_AS_TEXT),
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): ("a Python pickle", _SAVE_AS_TEXT),
    (b"\x89HDF", b"ARROW1", b"MATLAB 5.0"): ("in a binary form that is not read", _SAVE_AS_TEXT),
    (b"{\\rtf",): ("RTF", _SAVE_AS_TEXT),
}
_BINARY_SUFFIXES = (".xlsx", ".xlsm", ".ods", ".dta", ".parquet", ".npy", ".npz", ".rds")
_JSON_OBJECTS = (b'{"', b"{\n", b"{\r")
_JSON_SUFFIXES = (".json", ".jsonl", ".ndjson")
# {"rows": or [[, and neither R's [1] nor Stata's {smcl}
_JSON_START = re.compile(r'\s*(?:\{\s*(?:["}]|$)|\[\s*(?:[\[{"\]]|$))')
# After any comments: `---`, `- term: x`, or `fit:` above an indented key
_YAML_START = re.compile(r"(?:\s*#.*\n)*\s*(?:---\s*\n\s*[\w-]|- \{?\w+: |\w+: *\n +[^\n:]+:\s)")
_CONFLICT_MARKER = re.compile(r"(<{7}|>{7}|\|{7})( |$)|={7}$")  # <<<<<<< HEAD
_HEAD = 2000
_FENCE = "```"


def read_content(data: bytes, suffix: str, source: Source) -> Table:
    if not data.startswith(_JSON_OBJECTS):
        data = once(unpacked, data, source)
        read_binary = binary_reader(data)
        if read_binary:
            return read_binary(data, source)
        _refuse_other_binary(data, suffix, source)
    tree = _long_json(data, suffix, source)
    if tree is not None:
        source.form = "JSON"
        return read_tree(tree, source)
    source.text = text = once(_text, data, source)
    whole = _parsed_tree(text, suffix, source)
    if whole is not None:
        return read_tree(whole.wanted(source), source)
    from parity_audit._read.text_forms import read_text

    return read_text(text, suffix, source)


def _text(data: bytes, source: Source) -> str:
    text, note = decode_with_note(data, source.label, source.options.encoding)
    if note:
        source.note(note)
    text = _unfenced(text)
    _refuse_non_results(text, source)
    return text


def _parsed_tree(text: str, suffix: str, source: Source) -> Whole | None:
    """None if the text is neither JSON nor YAML."""
    try:
        if _is_json(text, suffix):
            return once(_json, text, source)
        if _is_yaml(text, suffix):
            return once(_yaml, text, source)
    except ParityAuditError:
        if _is_surely_a_tree(text, suffix):
            raise
    return None


def _json(text: str, source: Source) -> Whole:
    source.form = "JSON"
    return Whole(parse_json(text, source))


def _yaml(text: str, source: Source) -> Whole:
    from parity_audit._read.trees.yaml_text import parse_yaml

    source.form = "YAML"
    return Whole(parse_yaml(text, source))


def _is_surely_a_tree(text: str, suffix: str) -> bool:
    """A printed array such as `[[0.72 -1.07]` starts like JSON, and a report may like YAML."""
    return suffix in (*_JSON_SUFFIXES, *YAML_SUFFIXES) or '"' in text or "{" in text


def _refuse_other_binary(data: bytes, suffix: str, source: Source) -> None:
    for starts, (kind, advice) in _UNSUPPORTED.items():
        if data.startswith(starts):
            raise source.refusal(f"is {kind}", advice=advice)
    if data.startswith(b"<?xml") and b"<table" not in data:
        raise source.refusal("is XML", advice=_SAVE_AS_TEXT)
    is_utf16 = data.startswith(b"\xff\xfe")
    if suffix in _BINARY_SUFFIXES and b"\0" in data[:4096] and not is_utf16:
        cause = f"is damaged: it does not start as a {suffix} file does"
        raise source.refusal(cause, advice="Write it again.")


def _long_json(data: bytes, suffix: str, source: Source) -> object:
    """The tree of a long file, with no copy of it as text. None if it needs a closer look."""
    if len(data) < LONG_JSON or source.options.encoding or source.options.select:
        return None
    head = data[:_HEAD].decode(errors="ignore")
    return parse_long_bytes(data) if _is_json(head, suffix) else None


def _unfenced(text: str) -> str:
    """Text that was pasted with its Markdown code fence, on the same lines without it."""
    if text.startswith(_FENCE) and text.count(_FENCE) == 2 and text.rstrip().endswith("\n```"):
        return text.rstrip()[text.index("\n") :].removesuffix(_FENCE)
    return text


def _refuse_non_results(text: str, source: Source) -> None:
    if not text or text.isspace():
        raise source.refusal("is empty", advice="Run the script that writes it again.")
    if text.startswith("version https://git-lfs"):
        advice = "Fetch the file with `git lfs pull`."
        raise source.refusal("is a Git LFS pointer, not the results", advice=advice)
    # Looking for one character is far quicker than looking for seven.
    if any(sign in text and sign * 7 in text for sign in "<>"):
        _refuse_conflict(text, source)


def _refuse_conflict(text: str, source: Source) -> None:
    lines = enumerate(text.split("\n"), 1)
    marked = {number: line for number, line in lines if _CONFLICT_MARKER.match(line)}
    if any(line.startswith(("<", ">")) for line in marked.values()):
        numbers = ", ".join(map(str, list(marked)[:9]))
        cause = f"has unresolved merge conflict markers on lines {numbers}"
        raise source.refusal(cause, min(marked), "Resolve the conflict, or write it again.")


def _is_json(text: str, suffix: str) -> bool:
    if suffix in _JSON_SUFFIXES:
        return text[:_HEAD].lstrip().startswith(("{", "[", "/"))
    return suffix not in YAML_SUFFIXES and bool(_JSON_START.match(text))


def _is_yaml(text: str, suffix: str) -> bool:
    if suffix in YAML_SUFFIXES:
        return True
    return suffix not in (".md", ".tex") and bool(_YAML_START.match(text[:_HEAD]))
