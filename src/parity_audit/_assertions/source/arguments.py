"""The tolerances of one call: what each is worth, and where it is written."""

import ast
import re
import zlib
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from parity_audit._assertions.source.finder import Found
from parity_audit._assertions.source.forms import APPROX, BOUND, DELTA, PLACES, Form
from parity_audit._assertions.source.module import Module, Scope
from parity_audit._assertions.source.site import Argument, Constant
from parity_audit._assertions.source.values import (
    bindings_of,
    evaluate,
    literal,
    references,
    sole_binding,
    spread_entries,
)
from parity_audit._recorder.formulas import approx_defaults
from parity_audit._recorder.shapes import bound_in, position_of

_LEFT_OUT = "default"
# What a formatter may change: a comment, a space, a comma before a closing bracket
_LAYOUT = re.compile(r"#.*|\s+|\\$|,(?=\s*[)\]}])", re.MULTILINE)
_DIGITS = re.compile(r"\d+")
_DIGIT_WORDS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


class Call(NamedTuple):
    """The arguments of an assertion by parameter name; those without a name by their place."""

    form: Form
    given: dict[str, ast.expr]
    spread: list[ast.expr]
    """`*rest` and `**options`, which may hold any tolerance that is not given."""


def bind(found: Found) -> Call:
    node, form = found.node, found.form
    bound = bound_in(node) if form is BOUND else None
    if bound:
        sides = {"a": bound.difference.left, "b": bound.difference.right}
        return Call(form, sides | {"tol": bound.limit}, [])
    assert isinstance(node, ast.Call), "every other form is a call"
    given: dict[str, ast.expr] = {}
    spread: list[ast.expr] = []
    if found.comparison:
        left, right = found.comparison.left, found.comparison.comparators[0]
        given["=="] = right if node is left else left
    for at, value in enumerate(node.args):
        if spread or isinstance(value, ast.Starred):
            spread.append(value)
        else:
            given[form.parameters[at] if at < len(form.parameters) else str(at)] = value
    for keyword in node.keywords:
        if keyword.arg:
            given[keyword.arg] = keyword.value
        else:
            spread.append(keyword.value)
    return Call(DELTA if form is PLACES and "delta" in given else form, given, spread)


def plain(text: str) -> str:
    return _LAYOUT.sub("", text).replace("'", '"')


def checksum(parts: Iterable[str]) -> str:
    return f"{zlib.crc32(chr(0).join(parts).encode(errors='replace')):08x}"


class ArgumentReader:
    def __init__(self, module: Module, calls: Iterable[Call]) -> None:
        self.module = module
        self._tolerance_nodes = {
            node
            for call in calls
            for name, node in call.given.items()
            if name in call.form.defaults
        }
        self._uses: dict[Scope, dict[str, list[ast.Name]]] = {}
        self._stamps: dict[tuple[Scope | None, str], str] = {}

    def read(self, call: Call, scope: Scope) -> dict[str, Argument]:
        defaults = call.form.defaults
        if call.form is APPROX:
            defaults = approx_defaults(rel_given="rel" in call.given, abs_given="abs" in call.given)
        arguments = {}
        for name, default in defaults.items():
            if name in call.given:
                arguments[name] = self._given(call.given[name], scope)
            elif call.spread:
                arguments[name] = self._spread(name, default, call.spread, scope)
            else:
                arguments[name] = Argument("default", default, _LEFT_OUT)
        return arguments

    def _given(self, node: ast.expr, scope: Scope) -> Argument:
        text, position = self.module.text(node), position_of(node)
        number = literal(node)
        if number is not None:
            return Argument("literal", number, text, text, position)
        stamp = self._stamp([node], scope)
        value = evaluate(node, scope)
        defining = scope.defining(node.id) if isinstance(node, ast.Name) else None
        if not isinstance(node, ast.Name) or defining is None:
            return Argument("expression", value, stamp, text, position)
        if node.id in defining.parameters:
            return self._parameter(
                node, defining, Argument("parameter", None, stamp, text, position)
            )
        binding = sole_binding(node, scope)
        if not binding or not binding.value or literal(binding.value) is None:
            return Argument("expression", value, stamp, text, position)
        constant = self._constant(node.id, binding.value, binding.statement, defining)
        return Argument("constant", value, stamp, text, position, constant)

    def _parameter(self, node: ast.Name, scope: Scope, argument: Argument) -> Argument:
        default = scope.parameters[node.id]
        value = None if node.id in scope.bindings else literal(default)
        constant = None
        if default and value is not None:
            constant = self._constant(node.id, default, default, scope)
        serves_only_tolerances = self._tolerance_nodes.issuperset(self._uses_of(node.id, scope))
        parameter = node.id if serves_only_tolerances else None
        return replace(argument, value=value, constant=constant, parameter=parameter)

    def _spread(
        self, name: str, default: float | None, spread: list[ast.expr], scope: Scope
    ) -> Argument:
        options = spread[-1]
        text, stamp = self.module.text(options), self._stamp(spread, scope)
        signature = getattr(scope.node, "args", None)
        if signature and signature.kwarg and signature.kwarg.arg == text:
            return Argument("parameter", None, stamp, f"**{text}", parameter=name)
        table = spread_entries(options, scope)
        value = None
        if table and len(spread) == 1:
            value = evaluate(table[name], scope) if name in table else default
        return Argument("expression", value, stamp, f"**{text}")

    def _constant(
        self, name: str, value: ast.expr, statement: ast.stmt | ast.expr, scope: Scope
    ) -> Constant:
        notes = self.module.comments.notes(statement.lineno, statement.end_lineno or 0)
        # `A = B = 1e-3` gives the literal to a second name.
        sharers = len(getattr(statement, "targets", [name])) - 1
        uses = None if _spells_its_value(name, value) else len(self._uses_of(name, scope)) + sharers
        is_local = scope is not self.module.top and not isinstance(scope.node, ast.ClassDef)
        return Constant(name, position_of(value), uses, not is_local, notes)

    def _uses_of(self, name: str, scope: Scope) -> list[ast.Name]:
        if scope not in self._uses:
            self._uses[scope] = {}
            _collect_uses(scope.node, self._uses[scope])
        return self._uses[scope].get(name, [])

    def _stamp(self, nodes: list[ast.expr], scope: Scope) -> str:
        parts = [plain(self.module.text(node)) for node in nodes]
        for reference in (each for node in nodes for each in references(node)):
            if isinstance(reference, ast.Attribute):
                key: tuple[Scope | None, str] = None, reference.attr
            else:
                key = scope.defining(reference.id), reference.id
            if key not in self._stamps:
                values = [each.value for each in bindings_of(reference, scope, self.module)]
                self._stamps[key] = checksum(plain(self.module.text(v)) for v in values if v)
            parts.append(self._stamps[key])
        return checksum(parts)


def _collect_uses(node: ast.AST, uses: dict[str, list[ast.Name]]) -> None:
    """A name in a message, or in `tol is None`, bears on no outcome."""
    pending = [node]
    while pending:
        match pending.pop():
            case ast.Name(ctx=ast.Load()) as name:
                uses.setdefault(name.id, []).append(name)
            case ast.JoinedStr() | ast.Compare(left=ast.Name(), ops=[ast.Is() | ast.IsNot()]):
                pass
            case other:
                pending.extend(ast.iter_child_nodes(other))


def _spells_its_value(name: str, value: ast.expr) -> bool:
    """`DECIMAL_4`, `TOL_1E3`, `RTOL_5PCT` or `THREE_PLACES`; but not `TOL_2SLS = 1e-3`."""
    number = abs(literal(value) or 0)
    mantissa, _, exponent = f"{number:e}".partition("e")
    significant = mantissa.replace(".", "").rstrip("0") or "0"
    percent = round(number * 100, 9)
    spellings = {number, percent, abs(int(exponent))}
    if significant != "1":  # the 1 of `TOL_1 = 1e-3` only counts the constants
        spellings.add(int(significant))
    words = name.lower().split("_")
    in_words = [_DIGIT_WORDS.index(word) for word in words if word in _DIGIT_WORDS]
    return not spellings.isdisjoint([*map(int, _DIGITS.findall(name)), *in_words])
