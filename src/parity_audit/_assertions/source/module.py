"""A parsed test file: its statements, scopes and the values that names are given."""

import ast
import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from parity_audit._assertions.source.comments import Comments
from parity_audit._core.errors import refusal
from parity_audit._recorder.shapes import Imports, called_name
from parity_audit._registry.document import Source

Function = ast.FunctionDef | ast.AsyncFunctionDef
_Definition = Function | ast.ClassDef
_SIMPLE_STATEMENTS = {ast.Expr, ast.Assert, ast.Return}
# with pytest.raises(...), self.assertRaisesRegex(...), assert_raises(...)
_EXPECTS_ERROR = re.compile(r"raises", re.IGNORECASE)


class Binding(NamedTuple):
    value: ast.expr | None
    """None where the source gives no single expression, as for a loop's variable."""
    statement: ast.stmt | ast.expr
    scope: "Scope"


@dataclass(eq=False)
class Scope:
    node: ast.Module | ast.ClassDef | Function
    name: str = ""
    parent: "Scope | None" = None
    owner: str = ""
    class_name: str = ""
    assignments: list[ast.stmt] = field(default_factory=list)

    @cached_property
    def bindings(self) -> dict[str, list[Binding]]:
        """Of plain names. Few scopes are ever asked for theirs."""
        found: dict[str, list[Binding]] = {}
        for statement in self.assignments:
            for target, value in _assigned(statement):
                if isinstance(target, ast.Name):
                    found.setdefault(target.id, []).append(Binding(value, statement, self))
        return found

    def child(self, node: ast.ClassDef | Function) -> "Scope":
        name = f"{self.name}.{node.name}" if self.name else node.name
        if isinstance(node, ast.ClassDef):
            return Scope(node, name, self, self.owner, name)
        return Scope(node, name, self, self.owner or name, self.class_name)

    @cached_property
    def parameters(self) -> dict[str, ast.expr | None]:
        """With their defaults."""
        if not isinstance(self.node, Function):
            return {}
        signature = self.node.args
        positional = [*signature.posonlyargs, *signature.args]
        required: list[ast.expr | None] = [None] * (len(positional) - len(signature.defaults))
        defaults = [*required, *signature.defaults, *signature.kw_defaults]
        names = [each.arg for each in (*positional, *signature.kwonlyargs)]
        found = dict(zip(names, defaults, strict=True))
        return found | ({signature.kwarg.arg: None} if signature.kwarg else {})

    def defining(self, name: str) -> "Scope | None":
        """The scope that a name belongs to. A class's names are not seen from its methods."""
        scope: Scope | None = self
        while scope:
            is_visible = scope is self or not isinstance(scope.node, ast.ClassDef)
            if is_visible and (name in scope.bindings or name in scope.parameters):
                return scope
            scope = scope.parent
        return None


class Statement(NamedTuple):
    node: ast.stmt
    scope: Scope
    must_raise: bool
    """It stands in a `with raises(...)`."""


class Module:
    """Only statements are visited. Visiting every expression would cost more than parsing."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.lines = source.text.encode(errors="surrogatepass").splitlines()
        self._text = source.text.replace("\r\n", "\n").replace("\r", "\n")
        self.comments = Comments(source.text)
        self.statements: list[Statement] = []
        self.scopes: list[Scope] = []
        self.import_statements: list[ast.Import | ast.ImportFrom] = []
        self.top = Scope(parse(source))
        self._visit(self.top.node.body, self.top, must_raise=False)
        self.imports = Imports(self.import_statements)

    @cached_property
    def attributes(self) -> dict[str, list[Binding]]:
        """What `self.rtol` may be: set in a class's body, or on any object."""
        found: dict[str, list[Binding]] = {}
        for scope in (self.top, *self.scopes):
            for statement in scope.assignments:
                for target, value in _assigned(statement):
                    name = getattr(target, "attr", None)
                    if isinstance(target, ast.Name) and isinstance(scope.node, ast.ClassDef):
                        name = target.id
                    if name:
                        found.setdefault(name, []).append(Binding(value, statement, scope))
        return found

    def release(self) -> None:
        """Scopes and bindings refer to each other, and would keep the tree until a collection."""
        for scope in (self.top, *self.scopes):
            vars(scope).pop("bindings", None)

    def text(self, node: ast.expr | ast.stmt) -> str:
        if node.lineno == node.end_lineno:
            line = self.lines[node.lineno - 1]
            return line[node.col_offset : node.end_col_offset].decode(errors="replace")
        lines = self.lines[node.lineno - 1 : node.end_lineno]
        lines[-1] = lines[-1][: node.end_col_offset]
        lines[0] = lines[0][node.col_offset :]
        return b"\n".join(lines).decode(errors="replace")

    def lines_with(self, words: str) -> Iterator[int]:
        line, counted_to = 1, 0
        for offset in offsets_of(words, self._text):
            line += self._text.count("\n", counted_to, offset)
            counted_to = offset
            yield line

    def function_at(self, line: int) -> Scope | None:
        """The innermost one."""
        for scope in reversed(self.scopes):
            node = scope.node
            if isinstance(node, Function) and node.lineno <= line <= (node.end_lineno or 0):
                return scope
        return None

    def _visit(self, block: Iterable[ast.stmt], scope: Scope, *, must_raise: bool) -> None:
        for node in block:
            if type(node) in _SIMPLE_STATEMENTS:
                self.statements.append(Statement(node, scope, must_raise))
            elif isinstance(node, ast.Assign):
                self.statements.append(Statement(node, scope, must_raise))
                scope.assignments.append(node)
            elif isinstance(node, _Definition):
                self.statements.append(Statement(node, scope, must_raise))
                inner = scope.child(node)
                self.scopes.append(inner)
                self._visit(node.body, inner, must_raise=False)
            elif isinstance(node, ast.Import | ast.ImportFrom):
                self.import_statements.append(node)
            else:
                self._visit_other(node, scope, must_raise=must_raise)

    def _visit_other(self, node: ast.stmt, scope: Scope, *, must_raise: bool) -> None:
        if isinstance(node, ast.AnnAssign) and node.value:
            self.statements.append(Statement(node, scope, must_raise))
            scope.assignments.append(node)
        elif isinstance(node, ast.AugAssign | ast.For | ast.AsyncFor):
            scope.assignments.append(node)
        elif isinstance(node, ast.Global):
            self.top.assignments.append(node)
        elif isinstance(node, ast.Nonlocal) and scope.parent:
            scope.parent.assignments.append(node)
        elif isinstance(node, ast.With | ast.AsyncWith):
            must_raise = must_raise or any(_expects_error(each.context_expr) for each in node.items)
        for part in (node, *getattr(node, "handlers", ()), *getattr(node, "cases", ())):
            self._visit(getattr(part, "body", ()), scope, must_raise=must_raise)
        for name in ("orelse", "finalbody"):
            self._visit(getattr(node, name, ()), scope, must_raise=must_raise)


def _targets(
    target: ast.expr, value: ast.expr | None
) -> Iterator[tuple[ast.expr, ast.expr | None]]:
    """The names and attributes that an assignment sets, each with its own value."""
    if isinstance(target, ast.Subscript):
        yield from _targets(target.value, None)
    elif isinstance(target, ast.Tuple | ast.List):
        values = getattr(value, "elts", [])
        if len(values) != len(target.elts):
            values = [None] * len(target.elts)
        for inner, inner_value in zip(target.elts, values, strict=True):
            yield from _targets(inner, inner_value)
    else:
        yield target, value


def _assigned(node: ast.stmt) -> Iterator[tuple[ast.expr, ast.expr | None]]:
    if isinstance(node, ast.Assign):
        for target in node.targets:
            yield from _targets(target, node.value)
    elif isinstance(node, ast.AnnAssign):
        yield from _targets(node.target, node.value)
    elif isinstance(node, ast.AugAssign | ast.For | ast.AsyncFor):
        yield from _targets(node.target, None)
    elif isinstance(node, ast.Global | ast.Nonlocal):
        yield from ((ast.Name(name), None) for name in node.names)


def offsets_of(words: str, text: str) -> Iterator[int]:
    offset = text.find(words)
    while offset >= 0:
        yield offset
        offset = text.find(words, offset + 1)


def parse(source: Source) -> ast.Module:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source.text)
    except (SyntaxError, ValueError, MemoryError, RecursionError) as error:
        cause = f"not valid Python: {getattr(error, 'msg', error)}"
        advice = "Mend it, or if its syntax is newer, install parity-audit with that Python."
        raise refusal(cause, source.label, getattr(error, "lineno", None), advice) from error


def _expects_error(manager: ast.expr) -> bool:
    return isinstance(manager, ast.Call) and bool(_EXPECTS_ERROR.search(called_name(manager)))
