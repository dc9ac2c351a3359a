"""A registry's data as text that people will go on editing by hand."""

import re
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

import tomli_w

from parity_audit._core.errors import refusal
from parity_audit._core.words import budget_text, key_text
from parity_audit._registry.document import Document

_WIDTH = 100
_LONGEST_LIST = 90
_INDENTED_KEY = re.compile(r"^( +)[^#\s]", re.MULTILINE)  # the first `  ols:` under `modules:`
# The next top-level key, such as `policy:`, with the blank lines and comments that belong to it.
_NEXT_TOP_LEVEL = re.compile(r"(?<=\n)(?:(?:#.*|[ \r]*)\n)*[^#\s]")


class _Written(float):
    """tomli-w writes `str(number)`, which for a plain float is `1e-06`."""

    def __str__(self) -> str:
        return budget_text(self)


def _value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_assignments(value)) + " }"
    if isinstance(value, list):
        items = [_value(item) for item in value]
        line = f"[{', '.join(items)}]"
        if len(line) < _LONGEST_LIST:
            return line
        return "[\n" + "".join(f"  {item},\n" for item in items) + "]"
    plain = _Written(value) if isinstance(value, float) else value
    return tomli_w.dumps({"v": plain}).removeprefix("v = ").rstrip("\n")


def _assignments(table: Mapping[str, Any]) -> list[str]:
    return [f"{key_text(key)} = {_value(value)}" for key, value in table.items()]


def _table(header: str, table: Mapping[str, Any]) -> str:
    return "".join(f"{line}\n" for line in (header, *_assignments(table)) if line)


def _tables(data: Mapping[str, Any]) -> Iterator[str]:
    top = {key: value for key, value in data.items() if not isinstance(value, Mapping)}
    if top:
        yield _table("", top)
    if "pipeline" in data:
        yield _table("[pipeline]", data["pipeline"])
    for section in ("sides", "modules"):
        for name, table in data.get(section, {}).items():
            yield from _entry_tables(f"{section}.{key_text(name)}", table)


def _entry_tables(path: str, entry: Mapping[str, Any]) -> Iterator[str]:
    own = {key: value for key, value in entry.items() if key not in ("sides", "override")}
    yield _table(f"[{path}]", own)
    for side, settings in entry.get("sides", {}).items():
        yield _table(f"[{path}.sides.{key_text(side)}]", settings)
    for override in entry.get("override", ()):
        yield _table(f"[[{path}.override]]", override)


def registry_text(data: Mapping[str, Any], *, yaml_form: bool) -> str:
    if not yaml_form:
        return "\n".join(_tables(data))
    import yaml

    class Dumper(yaml.SafeDumper):
        def ignore_aliases(self, data: Any) -> bool:
            return True  # an alias would stop `tighten`

    return yaml.dump(dict(data), Dumper=Dumper, sort_keys=False, allow_unicode=True, width=_WIDTH)


def override_text(module: str, override: Mapping[str, Any], *, yaml_form: bool) -> str:
    """One override to paste; in YAML, an item of the module's `override` list."""
    if yaml_form:
        return _without_first_line(registry_text({"override": [override]}, yaml_form=True))
    return _table(f"[[modules.{key_text(module)}.override]]", override)


def with_modules(document: Document, modules: Mapping[str, Any]) -> bytes:
    """The registry with more modules, and every byte that it had."""
    source = document.source
    at = len(source.text)
    addition = registry_text({"modules": modules}, yaml_form=document.untyped)
    if document.untyped and "modules" in document.data:
        at, addition = _inside_yaml_modules(document, addition)
    elif not document.untyped:
        addition = "\n" + addition
    if not source.text[:at].endswith(("\n", "\r")):
        addition = "\n" + addition
    addition = addition.replace("\n", source.line_end)
    try:
        return source.encode(source.text[:at] + addition + source.text[at:])
    except UnicodeError as error:
        cause = f"is in {source.encoding}, which cannot hold the new names"
        raise refusal(cause, source.label, advice="Save it as UTF-8.") from error


def _inside_yaml_modules(document: Document, addition: str) -> tuple[int, str]:
    text = document.source.text
    start = document.spans["modules",].start
    indent = _INDENTED_KEY.search(text, start)
    ahead = _NEXT_TOP_LEVEL.search(text, start + 1)
    entries = textwrap.dedent(_without_first_line(addition))
    indented = textwrap.indent(entries, indent[1] if indent else "  ")
    return ahead.start() if ahead else len(text), indented


def _without_first_line(text: str) -> str:
    _, _, rest = text.partition("\n")
    return rest
