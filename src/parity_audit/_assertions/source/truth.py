"""How a verdict passes through `not`, `and`, `all()` and the like, on its way to an `assert`."""

import ast

from parity_audit._assertions.source.site import Role
from parity_audit._recorder.shapes import called_name

ASSERTS_TRUTH: dict[str, Role] = {
    "assert_": "asserted",
    "assertTrue": "asserted",
    "assert_true": "asserted",
    "assertFalse": "negated",
    "assert_false": "negated",
}
OPPOSITE: dict[Role, Role] = {
    "asserted": "negated",
    "negated": "asserted",
    "discarded": "discarded",
}
KEEPS_TRUTH = {"all", "alltrue", "bool", "item"}


def is_truth_value(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) and isinstance(node.value, bool)


def truth_parts(node: ast.expr, role: Role) -> list[tuple[ast.expr, Role]]:
    match node:
        case ast.UnaryOp(op=ast.Not() | ast.Invert(), operand=operand):
            return [(operand, OPPOSITE[role])]
        case ast.BoolOp(values=values):
            return [(value, role) for value in values]
        case ast.BinOp(left=left, op=ast.BitAnd(), right=right):
            return [(left, role), (right, role)]
        case ast.Compare(left=left, ops=[operation], comparators=[ast.Constant(value=wanted)]):
            agrees = bool(wanted) == isinstance(operation, ast.Is | ast.Eq)
            return [(left, role if agrees else OPPOSITE[role])]
        case ast.GeneratorExp(elt=element) | ast.ListComp(elt=element):
            return [(element, role)]
        case ast.Attribute(value=value, attr="all"):
            return [(value, "discarded")]  # the method is never called, and is always true
        case ast.Call() if called_name(node) in KEEPS_TRUTH:
            return [(each, role) for each in _reduced(node)]
        case ast.Call() if called_name(node) == "any" and role != "asserted":
            return [(each, role) for each in _reduced(node)]
    return []


def _reduced(call: ast.Call) -> list[ast.expr]:
    """The `x` of `np.all(x)` or `x.all()`."""
    if call.args:
        return call.args[:1]
    return [call.func.value] if isinstance(call.func, ast.Attribute) else []
