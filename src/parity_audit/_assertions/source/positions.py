"""From a position that a running frame gave, to the assertion or the call that stands there."""

import ast
from collections.abc import Iterable, Sequence

from parity_audit._assertions.source.forms import (
    Wrapper,
    last_word,
    may_wrap,
)
from parity_audit._assertions.source.module import Module
from parity_audit._assertions.source.scan import scan
from parity_audit._assertions.source.site import Site
from parity_audit._recorder.handover import Position
from parity_audit._recorder.shapes import position_of


class IndexedFile:
    def __init__(self, module: Module) -> None:
        self.module = module
        self.wrappers: dict[str, Wrapper] = {}
        self.sites = scan(module, self.wrappers)
        self._by_end: dict[tuple[int, int], list[Site]] = {}
        self._index()

    def _index(self) -> None:
        self._by_end = {}
        for site in self.sites:
            for end in {_end(site.position), _end(site.statement)}:
                self._by_end.setdefault(end, []).append(site)

    def sites_at(self, position: Position) -> list[Site]:
        """Under pytest 7, all code of an `assert` has the position of the whole statement."""
        ending = self._by_end.get(_end(position), [])
        in_statement = [site for site in ending if site.statement == position]
        return in_statement or [site for site in ending if _end(site.position) == _end(position)]

    def call_at(self, position: Position, function: str = "") -> ast.Call | None:
        """Within a whole statement, the call of `function`, or else of a likely wrapper."""
        for statement in self.module.statements:
            node = statement.node
            if hasattr(node, "body") or not node.lineno <= position.line <= (node.end_lineno or 0):
                continue
            calls = [each for each in ast.walk(node) if isinstance(each, ast.Call)]
            if isinstance(node, ast.Assert) and position_of(node) == position:
                names = [(call, self.callee(call)) for call in calls]
                calls = [call for call, name in names if _is_call_of(name, function)]
                return calls[0] if len(calls) == 1 else None
            for call in calls:
                if _end(position_of(call)) == _end(position):
                    return call
        return None

    def callee(self, call: ast.Call) -> str:
        return self.module.imports.full_name(call.func)

    def wrapper_site(
        self, call: ast.Call, parameters: Sequence[str], tolerances: Iterable[str]
    ) -> Site | None:
        """Learn that this call's function is a wrapper, which makes the call an assertion."""
        known = self.wrappers.get(self.callee(call), Wrapper(list(parameters), []))
        learnt = Wrapper(known.parameters, sorted({*known.tolerances, *tolerances}))
        if self.wrappers.get(self.callee(call)) != learnt:
            self.wrappers[self.callee(call)] = learnt
            self.sites = scan(self.module, self.wrappers)
            self._index()
        position = position_of(call)
        return next((site for site in self.sites_at(position) if site.position == position), None)


def _end(position: Position) -> tuple[int, int]:
    """Python moves the start of a method's call to the line of its name, but never the end."""
    return position.end_line, position.end_column


def _is_call_of(callee: str, function: str) -> bool:
    return last_word(callee) == function if function else may_wrap(callee)
