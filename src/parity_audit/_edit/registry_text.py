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


class _Written(float):
    """tomli-w writes `str(number)`, which for a plain float is `1e-06`."""

    def __str__(self) -> str:
        return budget_text(self)


def _value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key_text(k)} = {_value(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list):
        items = [_value(item) for item in value]
        line = f"[{', '.join(items)}]"
        return (
            line if len(line) < _WIDTH - 10 else "[\n" + "".join(f"  {i},\n" for i in items) + "]"
        )
    plain = _Written(value) if isinstance(value, float) else value
    return tomli_w.dumps({"v": plain}).removeprefix("v = ").rstrip("\n")


def _table(header: str, table: Mapping[str, Any]) -> str:
    lines = [f"{key_text(key)} = {_value(value)}" for key, value in table.items()]
    return "".join(f"{line}\n" for line in (header, *lines) if line)


def _tables(data: Mapping[str, Any]) -> Iterator[str]:
    if top := {key: value for key, value in data.items() if not isinstance(value, Mapping)}:
        yield _table("", top)
    if "pipeline" in data:
        yield _table("[pipeline]", data["pipeline"])
    for section in ("sides", "modules"):
        for name, table in data.get(section, {}).items():
            path = f"{section}.{key_text(name)}"
            yield _table(f"[{path}]", {k: v for k, v in table.items() if k != "override"})
            yield from (_table(f"[[{path}.override]]", each) for each in table.get("override", ()))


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
        return registry_text({"override": [override]}, yaml_form=True).partition("\n")[2]
    return _table(f"[[modules.{key_text(module)}.override]]", override)


def with_modules(document: Document, modules: Mapping[str, Any]) -> bytes:
    """The registry with more modules, and every byte that it had."""
    source = document.source
    at, addition = len(source.text), registry_text({"modules": modules}, yaml_form=document.untyped)
    if document.untyped and "modules" in document.data:
        at, addition = _inside_yaml_modules(document, addition)
    elif not document.untyped:
        addition = "\n" + addition
    if not source.text[:at].endswith(("\n", "\r")):
        addition = "\n" + addition
    line_end = found[0] if (found := re.search(r"\r\n?|\n", source.text)) else "\n"
    try:
        return source.encode(source.text[:at] + addition.replace("\n", line_end) + source.text[at:])
    except UnicodeError as error:
        cause = f"is in {source.encoding}, which cannot hold the new names"
        raise refusal(cause, source.label, advice="Save it as UTF-8.") from error


def _inside_yaml_modules(document: Document, addition: str) -> tuple[int, str]:
    text = document.source.text
    start = document.spans["modules",].start
    indent = re.compile(r"^( +)[^#\s]", re.MULTILINE).search(text, start)
    # The blank lines and comments before the next top-level key belong to that key.
    ahead = re.compile(r"(?<=\n)(?:(?:#.*|[ \r]*)\n)*[^#\s]").search(text, start + 1)
    entries = textwrap.dedent(addition.partition("\n")[2])
    indented = textwrap.indent(entries, indent[1] if indent else "  ")
    return ahead.start() if ahead else len(text), indented
