"""Every place in one version of a test file where a tolerance gets its value."""

import ast
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from parity_audit._assertions.source.arguments import plain
from parity_audit._assertions.source.comments import NO_NOTES, Notes
from parity_audit._assertions.source.forms import DIGITS_NAME, TOLERANCE_NAME
from parity_audit._assertions.source.module import Binding, Module, Scope
from parity_audit._assertions.source.scan import scan_calls
from parity_audit._assertions.source.site import Site
from parity_audit._assertions.source.values import (
    bindings_of,
    entries,
    evaluate,
    references,
    spread_entries,
)
from parity_audit._recorder.formulas import FORMULAS, Formula

_DECIMALS = FORMULAS["decimal"]


class Key(NamedTuple):
    scope: str
    """The class of an attribute; the function or the module of a plain name."""
    name: str


class Setting(NamedTuple):
    name: str
    text: str
    value: float | None
    width: float
    counts_digits: bool
    line: int = 0
    notes: Notes = NO_NOTES
    sources: frozenset[object] = frozenset()
    """Where its value comes from. If that and the text are the same, the call has not changed."""
    unknowns: frozenset[str] = frozenset()
    factor: float | None = None
    """Its value if each of the unknowns were 1."""


class Version:
    def __init__(self, module: Module) -> None:
        self.module = module
        self._calls = scan_calls(module, {})
        self.sites = list(self._calls)

    def tolerances(self, site: Site) -> dict[str, Setting]:
        """By kind, so that `rel` can be compared with `rtol`; for a wrapper, by name."""
        found, call = self._calls[site]
        formula = FORMULAS.get(site.form.formula or "")
        scope = found.statement.scope
        spread_names = {name for each in call.spread for name in spread_entries(each, scope)}
        settings = {}
        for name, argument in site.arguments.items():
            digits = _digits_formula(name, formula)
            if name in call.given:
                setting = self._setting(name, call.given[name], scope, digits)
            else:
                value = argument.value
                setting = Setting(name, argument.text, value, _width(value, digits), bool(digits))
                # A wrapper's default, or an entry of `**options`, is reported where it is set.
                is_set_in_file = site.is_wrapper or name in spread_names
                setting = setting._replace(sources=frozenset([None if is_set_in_file else value]))
            settings[_kind(name, formula)] = setting
        return settings

    def _setting(self, name: str, node: ast.expr, scope: Scope, digits: Formula | None) -> Setting:
        unknowns: set[str] = set()

        def loosest(part: ast.expr, its_scope: Scope) -> float | None:
            bindings = self._in_effect(part, its_scope)
            values = [evaluate(each.value, each.scope) if each.value else None for each in bindings]
            known = [value for value in values if value is not None]
            if not known or len(known) < len(values):
                return None
            return min(known) if digits else max(known)

        def one(part: ast.expr, _scope: Scope) -> float:
            unknowns.add(plain(self.module.text(part)))
            return 1.0

        value = evaluate(node, scope, loosest)
        factor = evaluate(node, scope, one)
        return Setting(
            name,
            text=plain(self.module.text(node)),
            value=value,
            width=_width(value, digits),
            counts_digits=bool(digits),
            line=node.lineno,
            sources=frozenset(self._source(each, scope) for each in references(node)),
            unknowns=frozenset(unknowns),
            factor=factor,
        )

    def _in_effect(self, reference: ast.expr, scope: Scope) -> list[Binding]:
        """For a plain name: from the last assignment above it that is sure to have run."""
        bindings = bindings_of(reference, scope, self.module)
        if not isinstance(reference, ast.Name):
            return bindings
        above = [
            each
            for each in bindings
            if each.scope is not scope or each.statement.lineno <= reference.lineno
        ]
        sure = [at for at, each in enumerate(above) if each.statement in each.scope.node.body]
        return above[max(sure, default=0) :]

    def _source(self, reference: ast.Name | ast.Attribute, scope: Scope) -> object:
        """A renamed test keeps its local names, so the function's own name is left out."""
        defining = scope.defining(reference.id) if isinstance(reference, ast.Name) else None
        if defining is None or not isinstance(reference, ast.Name):
            return None
        assignments = defining.bindings.get(reference.id, [])
        if defining is scope:
            assignments = [
                each for each in assignments if each.statement.lineno <= reference.lineno
            ]
        return reference.id, defining is self.module.top, len(assignments)

    @cached_property
    def _subscripts(self) -> set[str]:
        """The `se` of `rtol=LIMITS["se"]`."""
        tolerances = (
            call.given[name]
            for _, call in self._calls.values()
            for name in call.given.keys() & call.form.defaults.keys()
        )
        nodes = (each for tolerance in tolerances for each in ast.walk(tolerance))
        return {
            each.value
            for each in nodes
            if isinstance(each, ast.Constant) and isinstance(each.value, str)
        }

    @cached_property
    def settings(self) -> dict[Key, list[Setting]]:
        settings: dict[Key, list[Setting]] = {}
        for (key, binding), digits in self._tolerance_bindings().items():
            statement = binding.statement
            notes = self.module.comments.notes(statement.lineno, statement.end_lineno or 0)
            for name, node in _parts(key.name, binding.value, self._subscripts):
                own_digits = digits or _digits_formula(name.removeprefix(key.name), None)
                setting = self._setting(name, node, binding.scope, own_digits)
                settings.setdefault(Key(key.scope, name), []).append(setting._replace(notes=notes))
        return settings

    def _tolerance_bindings(self) -> dict[tuple[Key, Binding], Formula | None]:
        """Those that assertions use, directly or through each other, and those for other files."""
        found = {each: _digits_formula(each[0].name, None) for each in self._exported()}
        pending: list[tuple[ast.expr, Scope, Formula | None]] = []
        for site, (syntax, call) in self._calls.items():
            formula = FORMULAS.get(site.form.formula or "")
            scope = syntax.statement.scope
            for name in site.arguments.keys() & call.given.keys():
                pending.append((call.given[name], scope, _digits_formula(name, formula)))
            pending += [(options, scope, None) for options in call.spread]
        seen: set[tuple[Key, Binding]] = set()
        while pending:
            node, scope, digits = pending.pop()
            for reference in references(node):
                for binding in bindings_of(reference, scope, self.module):
                    used = _binding_key(reference, binding), binding
                    if binding.value and used not in seen:
                        seen.add(used)
                        found[used] = digits
                        if _is_arithmetic(binding.value):
                            pending.append((binding.value, binding.scope, digits))
        return found

    def _exported(self) -> Iterator[tuple[Key, Binding]]:
        """Named like a tolerance, and not used in this file: a base class or an importer does."""
        nodes = list(ast.walk(self.module.top.node))
        loads = [each for each in nodes if isinstance(getattr(each, "ctx", None), ast.Load)]
        used = {getattr(each, "id", None) or getattr(each, "attr", None) for each in loads}
        for name, bindings in self.module.top.bindings.items():
            if TOLERANCE_NAME.search(name) and name not in used:
                yield from ((Key("", name), each) for each in bindings)
        for name, bindings in self.module.attributes.items():
            if TOLERANCE_NAME.search(name) and name not in used:
                in_classes = (each for each in bindings if each.scope.class_name)
                yield from ((Key(each.scope.class_name, name), each) for each in in_classes)

    def inherited(self, key: Key) -> list[Setting]:
        """What a class of this version gets from its bases, where it does not set it itself."""
        classes = {scope.name: scope.node for scope in self.module.scopes}
        pending = [key.scope]
        for name in pending:
            if Key(name, key.name) in self.settings:
                return self.settings[Key(name, key.name)]
            bases = getattr(classes.get(name), "bases", ())
            pending += [each for each in map(ast.unparse, bases) if each not in pending]
        return []


def _digits_formula(name: str, formula: Formula | None) -> Formula | None:
    """The formula by which a tolerance counts decimals, if it does."""
    if formula:
        return formula if formula.counts_digits(name) else None
    return _DECIMALS if DIGITS_NAME.search(name) else None


def _width(value: float | None, digits: Formula | None) -> float:
    if value is None:
        return 0.0
    return float(digits.width(digits.absolute, value)) if digits else value


def _kind(name: str, formula: Formula | None) -> str:
    if formula is None:
        return {"rtol": "relative", "atol": "absolute"}.get(name, name)
    return "relative" if name == formula.relative else "absolute"


def _binding_key(reference: ast.Name | ast.Attribute, binding: Binding) -> Key:
    if isinstance(reference, ast.Attribute):
        return Key(binding.scope.class_name, reference.attr)
    return Key(binding.scope.name, reference.id)


def _is_arithmetic(node: ast.expr) -> bool:
    """The arguments of a call, such as a sample's size, are no tolerances."""
    is_plain = isinstance(node, ast.Name | ast.Attribute | ast.BinOp | ast.UnaryOp | ast.Subscript)
    return is_plain and not any(isinstance(each, ast.Call) for each in ast.walk(node))


def _parts(name: str, node: ast.expr | None, keys: set[str]) -> Iterator[tuple[str, ast.expr]]:
    """The entries of a table of tolerances, the branches of a choice, or the value itself."""
    table = entries(node)
    if table:
        for key, value in table.items():
            is_tolerance = key in keys or TOLERANCE_NAME.search(name) or TOLERANCE_NAME.search(key)
            if is_tolerance or entries(value):
                yield from _parts(f"{name}[{key!r}]", value, keys)
    elif isinstance(node, ast.IfExp):
        yield from _parts(name, node.body, keys)
        yield from _parts(name, node.orelse, keys)
    elif node:
        yield name, node
