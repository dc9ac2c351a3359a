"""A dict of budgets in a Python file. The file is parsed, never imported or run."""

import ast
import io
import operator
import tokenize
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from parity_audit._core.errors import ParityAuditError, did_you_mean, refusal
from parity_audit._registry.document import Document, KeyPath, Source, Span

_OPERATIONS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_MUTATORS = {"update", "pop", "popitem", "clear", "setdefault", "__setitem__", "__delitem__"}
_MOST_STEPS = 1_000_000


def decode_python(path: Path, label: str, raw: bytes) -> Source:
    try:
        declared, _ = tokenize.detect_encoding(io.BytesIO(raw).readline)
    except SyntaxError:
        declared = "utf-8"
    return Source.decode(path, label, raw, None if declared == "utf-8" else declared)


def parse_python(source: Source, name: str) -> Document:
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source.text)
    except (SyntaxError, ValueError, MemoryError) as error:
        cause = f"not valid Python: {getattr(error, 'msg', error)}"
        line = getattr(error, "lineno", None)
        raise refusal(cause, source.label, line, "Mend that line.") from error
    reader = _Reader(source, tree)
    return Document(source, reader.value(reader.definition(name), (), None), reader.spans)


def _changes(tree: ast.Module) -> Iterator[ast.Name]:
    """Every name that is assigned to, deleted from or updated, anywhere in the file."""
    declared_only = {
        node.target for node in ast.walk(tree) if isinstance(node, ast.AnnAssign) and not node.value
    }
    for node in ast.walk(tree):
        stored = isinstance(getattr(node, "ctx", None), ast.Store | ast.Del)
        if stored or (isinstance(node, ast.Attribute) and node.attr in _MUTATORS):
            base = node
            while isinstance(base, ast.Subscript | ast.Attribute):
                base = base.value
            if isinstance(base, ast.Name) and base not in declared_only:
                yield base


def _definitions(tree: ast.Module) -> Iterator[tuple[str, ast.expr]]:
    """The names that are given a value at the top level."""
    for statement in tree.body:
        if isinstance(statement, ast.Assign | ast.AnnAssign) and statement.value:
            targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
            for target in targets:
                if isinstance(target, ast.Name):
                    yield target.id, statement.value


class _Reader:
    def __init__(self, source: Source, tree: ast.Module) -> None:
        self.source = source
        self.spans: dict[KeyPath, Span] = {}
        self.steps = 0
        self.changes = list(_changes(tree))
        self.change_counts = Counter(name.id for name in self.changes)
        self.definitions = dict(_definitions(tree))

    def definition(self, name: str, line: int | None = None) -> ast.expr:
        if name not in self.definitions:
            advice = did_you_mean(name, self.definitions) or "Assign it a literal in this file."
            raise refusal(f"{name} is not assigned at top level", self.source.label, line, advice)
        if self.change_counts[name] > 1:
            raise refusal(
                f"{name} is assigned or changed more than once, so only running the file would "
                "tell its value",
                self.source.label,
                max(change.lineno for change in self.changes if change.id == name),
                "Write it as one literal.",
            )
        return self.definitions[name]

    def value(self, node: ast.expr, path: KeyPath, obstacle: str | None) -> Any:
        self.steps += 1
        if self.steps > _MOST_STEPS:
            raise self._computed(node)
        if isinstance(node, ast.Name):
            obstacle = obstacle or f"it is computed from the name {node.id}"
            value = self.value(self.definition(node.id, node.lineno), path, obstacle)
        elif isinstance(node, ast.Constant):
            value = node.value
        elif isinstance(node, ast.BinOp | ast.UnaryOp):
            value = self._arithmetic(node, path)
            obstacle = obstacle or f"it is computed as {ast.unparse(node)}"
        else:
            value = self._table(node, path, obstacle)
        start = self.source.offset(node.lineno, node.col_offset)
        end = self.source.offset(node.end_lineno or node.lineno, node.end_col_offset or 0)
        self.spans[path] = Span(start, end, obstacle)
        return value

    def _arithmetic(self, node: ast.BinOp | ast.UnaryOp, path: KeyPath) -> float:
        operands = [node.left, node.right] if isinstance(node, ast.BinOp) else [node.operand]
        values = [self.value(operand, path, None) for operand in operands]
        if any(type(value) not in (int, float) for value in values):
            raise self._computed(node)
        try:
            return float(_OPERATIONS[type(node.op)](*map(float, values)))
        except (KeyError, ArithmeticError, TypeError) as error:
            raise self._computed(node) from error

    def _table(self, node: ast.expr, path: KeyPath, obstacle: str | None) -> dict[str, Any]:
        entries: list[tuple[object, ast.expr]]
        if isinstance(node, ast.Dict):
            keys = [key.value if isinstance(key, ast.Constant) else None for key in node.keys]
            entries = list(zip(keys, node.values, strict=True))
        elif isinstance(node, ast.Call) and ast.unparse(node.func) == "dict" and not node.args:
            entries = [(keyword.arg, keyword.value) for keyword in node.keywords]
        else:
            raise self._computed(node)
        table: dict[str, Any] = {}
        for key, value in entries:
            if not isinstance(key, str):
                cause = "this entry is computed, or its key is not a quoted name"
                raise refusal(cause, self.source.label, value.lineno, "Write it out.")
            if key in table:
                cause = f'the key "{key}" appears twice'
                raise refusal(cause, self.source.label, value.lineno, "Keep one of them.")
            table[key] = self.value(value, (*path, key), obstacle)
        return table

    def _computed(self, node: ast.expr) -> ParityAuditError:
        cause = f"{ast.unparse(node)[:60]} is computed, and this file is never run"
        return refusal(cause, self.source.label, node.lineno, "Write the value as a literal.")
