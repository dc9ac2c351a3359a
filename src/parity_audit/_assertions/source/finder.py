"""Which expressions of a file are assertions, and what becomes of their verdicts."""

import ast
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from parity_audit._assertions.source.forms import (
    APPROX,
    ASSERTS_CLOSENESS,
    BOUND,
    TOLERANCE_NAME,
    Form,
    Wrapper,
    known_form,
    may_wrap,
    without_self,
)
from parity_audit._assertions.source.module import Function, Module, Statement
from parity_audit._assertions.source.site import Role
from parity_audit._assertions.source.truth import (
    ASSERTS_TRUTH,
    KEEPS_TRUTH,
    OPPOSITE,
    is_truth_value,
    truth_parts,
)
from parity_audit._assertions.source.values import literal
from parity_audit._recorder.shapes import bound_in, called_name

# `[assert_allclose(`, or `lambda a: np.testing.assert_allclose(`
_NESTED_ASSERTION = re.compile(rb"[\[(:]\s*[\w.]*assert\w+\(")


class Found(NamedTuple):
    node: ast.expr
    form: Form
    role: Role
    statement: Statement
    comparison: ast.Compare | None = None
    """The `==` or `!=` that an `approx(...)` is one side of."""


class Finder:
    def __init__(self, module: Module, wrappers: Mapping[str, Wrapper]) -> None:
        self.module = module
        self.wrappers = wrappers
        self.functions = {
            scope.node.name: scope for scope in module.scopes if isinstance(scope.node, Function)
        }
        self._forms: dict[str, Form | None] = {}
        self._asserted_names = {
            (each.scope, each.node.test.id)
            for each in module.statements
            if isinstance(each.node, ast.Assert) and isinstance(each.node.test, ast.Name)
        }

    def found(self) -> Iterator[Found]:
        deep_lines = self._lines_to_search_deeply()
        for statement in self.module.statements:
            # Most statements are assignments, and next to none of those holds a verdict.
            is_idle = type(statement.node) is ast.Assign and not self._asserted_names
            plain = [] if is_idle else list(self._in_statement(statement))
            yield from plain
            if deep_lines:
                yield from self._nested(statement, deep_lines, plain)

    def _in_statement(self, statement: Statement) -> Iterator[Found]:
        match statement.node:
            case ast.Expr(value=ast.Await(value=value) | value):
                yield from self._in_expression_statement(value, statement)
            case ast.Assert(test=ast.Tuple(elts=[first, *_])):
                yield from self._in_truth(first, "discarded", statement)
            case ast.Assert(test=test):
                yield from self._in_truth(test, "asserted", statement)
            case ast.Return(value=ast.expr() as value) if self._is_asserted_helper(statement):
                yield from self._in_truth(value, "asserted", statement)
            case ast.Assign(targets=[ast.Name(id=name)], value=value):
                if (statement.scope, name) in self._asserted_names:
                    yield from self._in_truth(value, "asserted", statement)

    def _in_expression_statement(self, value: ast.expr, statement: Statement) -> Iterator[Found]:
        if not isinstance(value, ast.Call):
            yield from self._in_truth(value, "discarded", statement)
            return
        name = called_name(value)
        if name in ASSERTS_TRUTH and value.args:
            yield from self._in_truth(value.args[0], ASSERTS_TRUTH[name], statement)
            return
        form = BOUND if bound_in(value) else self.form_of(value)
        if form and (form is BOUND or form.verdict in ("raised", "either")):
            yield self._found(value, form, "asserted", statement)
        elif form or name in KEEPS_TRUTH or name == "any":
            yield from self._in_truth(value, "discarded", statement)

    def _in_truth(self, node: ast.expr, role: Role, statement: Statement) -> Iterator[Found]:
        """`node` is true exactly where the comparisons in it hold, or where they do not."""
        form = BOUND if bound_in(node) else self.form_of(node)
        if form:
            is_raised = form.verdict == "raised"
            yield self._found(node, form, "asserted" if is_raised else role, statement)
        elif isinstance(node, ast.Compare) and not is_truth_value(node.comparators[0]):
            yield from self._in_comparison(node, role, statement)
        else:
            for part, part_role in truth_parts(node, role):
                yield from self._in_truth(part, part_role, statement)

    def _in_comparison(
        self, node: ast.Compare, role: Role, statement: Statement
    ) -> Iterator[Found]:
        if isinstance(node.ops[0], ast.NotEq | ast.NotIn):
            role = OPPOSITE[role]
        for side in (node.left, node.comparators[0]):
            form = self.form_of(side)
            if form and form.verdict in ("compared", "either"):
                yield self._found(side, form, role, statement)._replace(comparison=node)

    def _found(self, node: ast.expr, form: Form, role: Role, statement: Statement) -> Found:
        return Found(node, form, "negated" if statement.must_raise else role, statement)

    def _is_asserted_helper(self, statement: Statement) -> bool:
        """A function that returns a verdict asserts it, unless this file only steers by it."""
        function = statement.scope.node
        returned = self.module.lines[statement.node.lineno - 1 : statement.node.end_lineno]
        may_compare = any(b"close" in line or b"abs" in line for line in returned)
        if not may_compare or not isinstance(function, Function):
            return False
        calls = (
            self.module.lines[line - 1] for line in self.module.lines_with(f"{function.name}(")
        )
        uses = [line for line in calls if b"def " not in line]
        return not uses or any(b"assert" in line for line in uses)

    def _lines_to_search_deeply(self) -> set[int]:
        """`approx` may stand anywhere, and an assertion may stand in a lambda or comprehension."""
        origins = self.module.imports.origins
        aliases = {name for name, origin in origins.items() if origin == "pytest.approx"}
        found = {
            line for name in {"approx", *aliases} for line in self.module.lines_with(f"{name}(")
        }
        for line in (*self.module.lines_with("lambda"), *self.module.lines_with(" for ")):
            with_neighbours = b"".join(self.module.lines[max(line - 2, 0) : line + 1])
            if _NESTED_ASSERTION.search(with_neighbours):
                found.add(line)
        return found

    def _nested(self, statement: Statement, lines: set[int], plain: list[Found]) -> Iterator[Found]:
        # A function's body is a list of statements of its own.
        for root in getattr(statement.node, "decorator_list", [statement.node]):
            if lines.isdisjoint(range(root.lineno, (root.end_lineno or 0) + 1)):
                continue
            seen = {each.node for each in plain}
            for call in _calls_that_do_not_steer(root):
                form = None if call in seen else self.form_of(call)
                if form and (form is APPROX or form.verdict == "raised"):
                    yield self._found(call, form, "asserted", statement._replace(node=root))

    def form_of(self, node: ast.expr) -> Form | None:
        if not isinstance(node, ast.Call):
            return None
        name = self.module.imports.full_name(node.func)
        if name not in self._forms:
            self._forms[name] = self._named_form(name)
        form = self._forms[name]
        if form is None and may_wrap(name):
            keywords = [each.arg for each in node.keywords if each.arg]
            tolerances = list(filter(TOLERANCE_NAME.search, keywords))
            if tolerances or ASSERTS_CLOSENESS.search(name):
                return Wrapper([], tolerances).form(name)
        return form

    def _named_form(self, name: str) -> Form | None:
        if name in self.wrappers:
            return self.wrappers[name].form(name)
        own = self.functions.get(name.removeprefix("self.").removeprefix("cls."))
        if own is None:
            return known_form(name, self.module.imports.starred)
        parameters = own.parameters
        defaults = {
            each: literal(parameters[each]) for each in filter(TOLERANCE_NAME.search, parameters)
        }
        if not defaults or not may_wrap(name):
            return None
        form = Wrapper(without_self(list(parameters)), list(defaults)).form(name)
        return replace(form, defaults=defaults)


def _calls_that_do_not_steer(node: ast.AST) -> Iterator[ast.Call]:
    if isinstance(node, ast.Call):
        yield node
    conditions = [node.test] if isinstance(node, ast.IfExp) else getattr(node, "ifs", ())
    for child in ast.iter_child_nodes(node):
        if child not in conditions:
            yield from _calls_that_do_not_steer(child)
