"""Observing a library's function from within.

A wrapper would add a frame to every traceback, move every warning, miss the names that were
imported before it, and fall out of numpy's dispatch tables. So the function stays the same object,
and gets its own code back with one more statement around the body, on the same lines:

    def assert_allclose(actual, desired, ...):
        with WATCHER.enter({"actual": actual, ...}) as call:
            ...the body, with each `return x` as `return call.returned(x)`
"""

import ast
import inspect
from types import CodeType, FunctionType
from typing import Any

_PLACEHOLDER = "<the watcher>"
_CALL = "@call"  # no identifier, so that it clashes with nothing and pytest does not show it


def is_watched(function: Any) -> bool:
    return _CALL in inspect.unwrap(function).__code__.co_varnames


def watch(function: Any, watcher: object) -> None:
    """`watcher.enter(arguments)` gives a context manager, which has a method `returned`."""
    target: FunctionType = inspect.unwrap(function)
    original = target.__code__
    definition = _definition(original)
    definition.body = [_watched_body(definition)]
    code = _compiled(definition, original)
    constants = [watcher if each == _PLACEHOLDER else each for each in code.co_consts]
    target.__code__ = code.replace(co_consts=tuple(constants), co_qualname=original.co_qualname)


def _definition(code: CodeType) -> ast.FunctionDef:
    lines, first = inspect.getsourcelines(code)
    # A method is parsed at its own indentation, so that columns stay as they are.
    opening = "if True:\n" if lines[0].startswith(" ") else "\n"
    tree = ast.increment_lineno(ast.parse(opening + "".join(lines)), first - 2)
    return next(node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef))


def _watched_body(definition: ast.FunctionDef) -> ast.stmt:
    signature = definition.args
    names = [each.arg for each in (*signature.posonlyargs, *signature.args, *signature.kwonlyargs)]
    arguments = ast.Dict(
        [ast.Constant(name) for name in names], [ast.Name(name, ast.Load()) for name in names]
    )
    entering = _method_call(ast.Constant(_PLACEHOLDER), "enter", arguments)
    body = [_Returns().visit(statement) for statement in definition.body]
    block = ast.With([ast.withitem(entering, ast.Name(_CALL, ast.Store()))], body)
    return ast.fix_missing_locations(ast.copy_location(block, definition))


def _method_call(owner: ast.expr, name: str, argument: ast.expr) -> ast.Call:
    return ast.Call(ast.Attribute(owner, name, ast.Load()), [argument], [])


class _Returns(ast.NodeTransformer):
    def visit_Return(self, node: ast.Return) -> ast.Return:
        if node.value:
            node.value = _method_call(ast.Name(_CALL, ast.Load()), "returned", node.value)
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.FunctionDef:
        return node  # its returns are its own


def _compiled(definition: ast.FunctionDef, original: CodeType) -> CodeType:
    """Inside a function that has the same free variables, such as the `__class__` of `super()`."""
    # Without `global`, a function that calls itself would gain a free variable.
    module = ast.parse(f"def outer({', '.join(original.co_freevars)}): global {original.co_name}")
    outer = module.body[0]
    assert isinstance(outer, ast.FunctionDef)
    outer.body.append(definition)
    code = compile(module, original.co_filename, "exec", dont_inherit=True)
    return _inner_code(_inner_code(code, "outer"), original.co_name)


def _inner_code(code: CodeType, name: str) -> CodeType:
    inner = (each for each in code.co_consts if isinstance(each, CodeType))
    return next(each for each in inner if each.co_name == name)
