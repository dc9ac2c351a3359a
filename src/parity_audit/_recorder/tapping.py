"""Putting taps into a test module's syntax tree, unseen by pytest's explanations."""

import ast
import re
from typing import Any

from . import taps
from .libraries import TAPPED
from .shapes import Bound, Imports, bound_in, called_name, position_of

_TAPS = "@taps"  # no identifier, so that it clashes with nothing
# A cheap first look, before a file is parsed: `abs(`, `.abs()`, `isclose`
MAY_NEED_TAPS = re.compile(rb"abs(?:olute)?\s*\(|isclose|torch")
# A compiler for numerical code, such as `@njit`, cannot compile a tap.
_COMPILES = re.compile(rb"numba|jit\b|torch\.compile")


class Tap(ast.Call):
    """An ordinary call to the compiler. pytest's rewriter looks through it, by `visit_tap`."""


def visit_tap(rewriter: Any, tap: Tap) -> tuple[ast.expr, str]:
    *fixed, operand = tap.args
    value, explanation = rewriter.visit(operand)
    call = ast.copy_location(ast.Call(tap.func, [*fixed, value], []), tap)
    return rewriter.assign(call), explanation


def add_taps(tree: ast.Module, source: bytes) -> bool:
    """Whether there was anything to tap."""
    statements = _statements(tree.body)
    imports = Imports(each for each in statements if isinstance(each, ast.Import | ast.ImportFrom))
    tapper = _Tapper(imports)
    everywhere = not _COMPILES.search(source)
    lines = source.splitlines()
    for statement in statements:
        is_plain = isinstance(statement, ast.Return | ast.Assign | ast.Expr)
        if not (_asserts(statement) or (everywhere and is_plain)):
            continue
        text = b"".join(lines[statement.lineno - 1 : statement.end_lineno])
        if b"abs" in text or b"close" in text:
            tapper.visit(statement)
    if tapper.tapped:
        _import_taps(tree)
    return tapper.tapped


def _statements(block: list[Any]) -> list[ast.stmt]:
    found = []
    for node in block:
        if isinstance(node, ast.stmt):
            found.append(node)
        for part in ("body", "orelse", "finalbody", "handlers", "cases"):
            found += _statements(getattr(node, part, []))
    return found


def _asserts(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Call):
        return called_name(statement.value).startswith("assert")
    return isinstance(statement, ast.Assert)


def _import_taps(tree: ast.Module) -> None:
    """After the docstring and the `__future__` imports, which must come first."""
    at = 0 if ast.get_docstring(tree) is None else 1
    while getattr(tree.body[at], "module", None) == "__future__":
        at += 1
    statement = ast.Import([ast.alias(taps.__name__, _TAPS)])
    tree.body.insert(at, ast.fix_missing_locations(ast.copy_location(statement, tree.body[at])))


class _Tapper(ast.NodeTransformer):
    def __init__(self, imports: Imports) -> None:
        self.imports = imports
        self.tapped = False

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        bound = bound_in(node)
        return self._tap_bound(node, bound) if bound else self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        bound = bound_in(node)
        if bound:
            return self._tap_bound(node, bound)
        name = self.imports.full_name(node.func)
        candidates = [name, *(f"{module}.{name}" for module in self.imports.starred)]
        form = next((each for each in candidates if each in TAPPED), None)
        if form is None or any(isinstance(each, ast.Starred) for each in node.args):
            return self.generic_visit(node)
        names = dict(zip(node.args, TAPPED[form].parameters, strict=False))
        names |= {keyword.value: keyword.arg or taps.SPREAD for keyword in node.keywords}
        return self._tap(node, form, names)

    def _tap_bound(self, node: ast.expr, bound: Bound) -> ast.expr:
        difference = bound.difference
        names = {difference: "difference", difference.right: "expected", bound.limit: "tol"}
        return self._tap(node, taps.BOUND, names)

    def _tap(self, node: ast.expr, form: str, names: dict[ast.expr, str]) -> ast.expr:
        # pytest rearranges `:=`, and would not find one inside a tap.
        if any(isinstance(each, ast.NamedExpr) for each in ast.walk(node)):
            return node
        self.tapped = True
        place = tuple(position_of(node))
        _Operands(place, names).generic_visit(node)
        return _tap_call("finish", place, form, node)


class _Operands(ast.NodeTransformer):
    def __init__(self, place: tuple[int, ...], names: dict[ast.expr, str]) -> None:
        self.place = place
        self.names = names

    def visit(self, node: ast.AST) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node, ast.expr) and node in self.names:
            return _tap_call("keep", self.place, self.names[node], node)
        return node


def _tap_call(function: str, place: Any, word: str, operand: ast.expr) -> Tap:
    callee = ast.Attribute(ast.Name(_TAPS, ast.Load()), function, ast.Load())
    tap = Tap(callee, [ast.Constant(place), ast.Constant(word), operand], [])
    for node in (tap, callee, callee.value, *tap.args[:2]):
        ast.copy_location(node, operand)
    return tap
