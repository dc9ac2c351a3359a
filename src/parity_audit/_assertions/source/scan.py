"""From a parsed file to its assertions, each with the key that finds it in a recording."""

import ast
import re
from collections import Counter
from collections.abc import Mapping

from parity_audit._assertions.source.arguments import ArgumentReader, Call, bind, checksum, plain
from parity_audit._assertions.source.finder import Finder, Found
from parity_audit._assertions.source.forms import MESSAGE_PARAMETERS, TOLERANCE_NAME, Wrapper
from parity_audit._assertions.source.module import Module
from parity_audit._assertions.source.site import Site
from parity_audit._recorder.shapes import position_of

# A line break with the comment before it and the indentation after it
_LINE_BREAK = re.compile(r"(?:\s+#[^\n]*)?\s*\n\s*")
# `( a` or `b, )`, as joining the lines of a call leaves them
_INSIDE_BRACKET = re.compile(r"(?<=[(\[]) |,? (?=[)\]])")


def scan(module: Module, wrappers: Mapping[str, Wrapper]) -> list[Site]:
    return list(scan_calls(module, wrappers))


def scan_calls(module: Module, wrappers: Mapping[str, Wrapper]) -> dict[Site, tuple[Found, Call]]:
    """With the syntax behind each, in the order of the file."""
    bound = [(found, bind(found)) for found in Finder(module, wrappers).found()]
    bound = [(found, call) for found, call in bound if not _is_exact(call)]
    reader = ArgumentReader(module, (call for _, call in bound))
    sites = {_site(module, reader, found, call): (found, call) for found, call in bound}
    ordered = sorted(sites, key=lambda site: (site.line, site.position.column))
    _give_keys(ordered)
    return {site: sites[site] for site in ordered}


def _is_exact(call: Call) -> bool:
    exact = call.given.get("check_exact")
    return isinstance(exact, ast.Constant) and exact.value is True


def _site(module: Module, reader: ArgumentReader, found: Found, call: Call) -> Site:
    node, statement = found.node, found.statement.node
    compared = {name: each for name, each in call.given.items() if _is_compared(name, call)}
    texts = [plain(module.text(each)) for each in compared.values()]
    spread = [plain(module.text(each)) for each in call.spread]
    return Site(
        form=call.form,
        position=position_of(node),
        statement=position_of(statement),
        owner=found.statement.scope.owner,
        source=_one_line(module.text(found.comparison or node)),
        sides=tuple(texts[:2]),
        fingerprint=checksum([call.form.name, found.role, *texts, *spread]),
        arguments=reader.read(call, found.statement.scope),
        role=found.role,
        same_sides=texts[:1] == texts[1:2] and _are_one_value(list(compared.values())[:2]),
        notes=module.comments.notes(statement.lineno, statement.end_lineno or 0),
        callee=module.imports.full_name(node.func) if isinstance(node, ast.Call) else "",
    )


def _is_compared(name: str, call: Call) -> bool:
    if name in call.form.defaults or name in MESSAGE_PARAMETERS:
        return False
    return call.form.formula is not None or not TOLERANCE_NAME.search(name)


def _are_one_value(sides: list[ast.expr]) -> bool:
    """Two calls of one function may differ, and a test of that is sound."""
    if len(sides) != 2:
        return False
    left, right = sides
    has_call = any(isinstance(each, ast.Call | ast.Await) for each in ast.walk(left))
    return not has_call and ast.dump(left) == ast.dump(right)


def _one_line(source: str) -> str:
    if "\n" not in source:
        return source
    return _INSIDE_BRACKET.sub("", _LINE_BREAK.sub(" ", source))


def _give_keys(sites: list[Site]) -> None:
    """Twins are numbered out of their count, so that adding or removing one renames them all."""
    names = [f"{site.owner} {site.fingerprint}".lstrip() for site in sites]
    totals = Counter(names)
    seen: Counter[str] = Counter()
    for site, name in zip(sites, names, strict=True):
        seen[name] += 1
        site.key = name if totals[name] == 1 else f"{name}:{seen[name]}/{totals[name]}"


def without_owner(key: str) -> str:
    _, _, rest = key.rpartition(" ")
    return rest
