"""What an expression is worth, as far as its own file shows."""

import ast
import contextlib
import math
import operator
from collections.abc import Callable, Iterator
from typing import Any

from parity_audit._assertions.source.module import Binding, Module, Scope
from parity_audit._recorder.shapes import called_name
from parity_audit._recorder.tally import HUGE

_OPERATIONS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_INFINITIES = {"np.inf", "numpy.inf", "math.inf", "float('inf')"}
_DEEPEST_NAME = 6

Unknown = Callable[[ast.expr, Scope], float | None]


def literal(node: ast.expr | None) -> float | None:
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        inner = literal(node.operand)
        return None if inner is None else -inner
    if isinstance(node, ast.Constant) and type(node.value) in (int, float):
        number: Any = node.value
        return float(min(number, HUGE))
    return None


def evaluate(
    node: ast.expr, scope: Scope, unknown: Unknown | None = None, depth: int = 0
) -> float | None:
    """Arithmetic on literals and on names that are set once. `unknown` may value the rest."""
    number = literal(node)
    if number is not None or depth > _DEEPEST_NAME:
        return number
    if isinstance(node, ast.BinOp | ast.UnaryOp) and type(node.op) in _OPERATIONS:
        parts = [node.left, node.right] if isinstance(node, ast.BinOp) else [node.operand]
        operands = [evaluate(part, scope, unknown, depth) for part in parts]
        with contextlib.suppress(ArithmeticError, TypeError, ValueError):
            return float(min(_OPERATIONS[type(node.op)](*operands), HUGE))
        return None
    binding = sole_binding(node, scope)
    if binding and binding.value:
        number = evaluate(binding.value, binding.scope, unknown, depth + 1)
    if number is None and isinstance(node, ast.Attribute | ast.Call) and _is_infinity(node):
        return HUGE
    return unknown(node, scope) if number is None and unknown else number


def _is_infinity(node: ast.Attribute | ast.Call) -> bool:
    word = node.attr if isinstance(node, ast.Attribute) else called_name(node)
    return word in ("inf", "float") and ast.unparse(node) in _INFINITIES


def sole_binding(node: ast.expr, scope: Scope) -> Binding | None:
    """For `TOL` or `TOLS["se"]`, if it is set in one place only."""
    if isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Constant):
        table = sole_binding(node.value, scope)
        value = entries(table.value).get(str(node.slice.value)) if table else None
        return table._replace(value=value) if table and value else None
    defining = scope.defining(node.id) if isinstance(node, ast.Name) else None
    if not isinstance(node, ast.Name) or defining is None or node.id in defining.parameters:
        return None
    first, *others = defining.bindings[node.id]
    return None if others else first


def entries(node: ast.expr | None) -> dict[str, ast.expr]:
    """Of `{"rtol": 1e-3}` or `dict(rtol=1e-3)`."""
    if isinstance(node, ast.Dict):
        pairs = zip(node.keys, node.values, strict=True)
        return {str(key.value): value for key, value in pairs if isinstance(key, ast.Constant)}
    if isinstance(node, ast.Call) and called_name(node) == "dict":
        return {each.arg: each.value for each in node.keywords if each.arg}
    return {}


def spread_entries(options: ast.expr, scope: Scope) -> dict[str, ast.expr]:
    """What `**options` passes, if the file shows it."""
    binding = sole_binding(options, scope)
    return entries(binding.value if binding else options)


def bindings_of(node: ast.AST, scope: Scope, module: Module) -> list[Binding]:
    """Every value that a name or an attribute is given, a parameter's default among them."""
    if isinstance(node, ast.Attribute):
        return module.attributes.get(node.attr, [])
    defining = scope.defining(node.id) if isinstance(node, ast.Name) else None
    if not isinstance(node, ast.Name) or defining is None:
        return []
    default = defining.parameters.get(node.id)
    found = [Binding(default, default, defining)] if default else []
    return [*found, *_parametrized(node.id, defining), *defining.bindings.get(node.id, [])]


def _parametrized(name: str, scope: Scope) -> Iterator[Binding]:
    """One column of `@pytest.mark.parametrize("n, tol", [(10, 1e-3), (100, 1e-4)])`."""
    for decorator in getattr(scope.node, "decorator_list", ()):
        match decorator:
            case ast.Call(args=[names, ast.List(elts=rows) | ast.Tuple(elts=rows), *_]):
                columns = _column_names(names) if called_name(decorator) == "parametrize" else []
            case _:
                continue
        for row in rows if name in columns else ():
            cells = _cells(row, len(columns))
            if len(cells) == len(columns):
                yield Binding(cells[columns.index(name)], row, scope)


def _column_names(node: ast.expr) -> list[str]:
    if isinstance(node, ast.Constant):
        return str(node.value).replace(",", " ").split()
    return [str(getattr(each, "value", "")) for each in getattr(node, "elts", ())]


def _cells(row: ast.expr, count: int) -> list[ast.expr]:
    if isinstance(row, ast.Call) and called_name(row) == "param":
        return row.args
    return [row] if count == 1 else getattr(row, "elts", [])


def references(node: ast.expr) -> Iterator[ast.Name | ast.Attribute]:
    """The names and attributes in an expression, without the `self` of `self.rtol`."""
    if isinstance(node, ast.Name | ast.Attribute):
        yield node
        return
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.expr):
            yield from references(child)
