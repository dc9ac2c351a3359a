"""How comparisons look in source, for the recorder and the audit alike."""

import ast
from collections.abc import Iterable
from typing import NamedTuple

from .handover import Position

_ABSOLUTE = {"abs", "fabs", "absolute"}
_LARGEST = {"max", "amax", "nanmax"}
_BELOW = {ast.Lt, ast.LtE, "assertLess", "assertLessEqual", "assert_array_less"}
_ABOVE = {ast.Gt, ast.GtE, "assertGreater", "assertGreaterEqual"}


class Bound(NamedTuple):
    """`abs(a - b) < tol`, in any of its spellings."""

    difference: ast.BinOp
    limit: ast.expr


def position_of(node: ast.expr | ast.stmt) -> Position:
    return Position(node.lineno, node.end_lineno or 0, node.col_offset, node.end_col_offset or 0)


def called_name(call: ast.Call) -> str:
    """The last word before the bracket: `isclose` of `math.isclose(a, b)`."""
    function = call.func
    if isinstance(function, ast.Attribute):
        return function.attr
    return function.id if isinstance(function, ast.Name) else ""


def operand_of(node: ast.expr, functions: set[str]) -> ast.expr | None:
    """The `x` of `f(x)`, `np.f(x)` or `x.f()`, where `f` is one of `functions`."""
    if not isinstance(node, ast.Call) or node.keywords or called_name(node) not in functions:
        return None
    if len(node.args) == 1:
        return node.args[0]
    if not node.args and isinstance(node.func, ast.Attribute):
        return node.func.value
    return None


def bound_in(node: ast.AST) -> Bound | None:
    if isinstance(node, ast.Call) and len(node.args) >= 2:
        relation: object = called_name(node)
        left, right, *_ = node.args
    elif isinstance(node, ast.Compare) and len(node.ops) == 1:
        relation = type(node.ops[0])
        left, right = node.left, node.comparators[0]
    else:
        return None
    if relation in _BELOW:
        return _bound(left, right)
    return _bound(right, left) if relation in _ABOVE else None


def _bound(gap: ast.expr, limit: ast.expr) -> Bound | None:
    gap = operand_of(gap, {"float", "item"}) or gap
    largest = operand_of(gap, _LARGEST) or gap
    if isinstance(largest, ast.GeneratorExp | ast.ListComp):
        return None
    difference = operand_of(largest, _ABSOLUTE)
    if not isinstance(difference, ast.BinOp) or not isinstance(difference.op, ast.Sub):
        return None
    # `abs(new - truth) < abs(old - truth)` ranks two errors, and states no tolerance.
    limit_operand = operand_of(operand_of(limit, _LARGEST) or limit, _ABSOLUTE)
    if isinstance(limit_operand, ast.BinOp) or isinstance(limit, ast.Starred):
        return None
    return Bound(difference, limit)


class Imports:
    """The full names behind a file's short ones: `np.ma.allclose` is `numpy.ma.allclose`."""

    def __init__(self, statements: Iterable[ast.Import | ast.ImportFrom]) -> None:
        self.origins: dict[str, str] = {}
        self.starred: list[str] = []
        for statement in statements:
            for alias in statement.names:
                self._add(statement, alias)

    def _add(self, statement: ast.Import | ast.ImportFrom, alias: ast.alias) -> None:
        if isinstance(statement, ast.Import):
            self.origins[alias.asname or alias.name] = alias.name
            return
        module = "." * statement.level + (statement.module or "")
        if alias.name == "*":
            self.starred.append(module)
        else:
            self.origins[alias.asname or alias.name] = f"{module}.{alias.name}"

    def full_name(self, node: ast.expr) -> str:
        if isinstance(node, ast.Attribute):
            return f"{self.full_name(node.value)}.{node.attr}"
        return self.origins.get(node.id, node.id) if isinstance(node, ast.Name) else ""
