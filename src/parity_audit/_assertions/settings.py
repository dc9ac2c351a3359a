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
from parity_audit._assertions.source.values import bindings_of, entries, evaluate, references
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
    line: int
    notes: Notes = NO_NOTES
    default: float | None = None
    sources: frozenset[Key] = frozenset()
    """Where the names in it are set."""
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
        settings = {}
        for name, argument in site.arguments.items():
            digits = _digits_formula(name, formula)
            if name in call.given:
                setting = self._setting(name, call.given[name], found.statement.scope, digits)
            else:
                width = _width(argument.value, digits)
                setting = Setting(
                    name, argument.text, argument.value, width, bool(digits), site.line
                )
                setting = setting._replace(default=None if argument.text else argument.value)
            settings[_kind(name, formula)] = setting
        return settings

    def _setting(self, name: str, node: ast.expr, scope: Scope, digits: Formula | None) -> Setting:
        unknowns: set[str] = set()

        def loosest(part: ast.expr, its_scope: Scope) -> float | None:
            bindings = bindings_of(part, its_scope, self.module)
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
            sources=frozenset(_name_key(each, scope) for each in references(node)),
            unknowns=frozenset(unknowns),
            factor=factor,
        )

    @cached_property
    def settings(self) -> dict[Key, list[Setting]]:
        settings: dict[Key, list[Setting]] = {}
        for (key, binding), digits in self._tolerance_bindings().items():
            statement = binding.statement
            notes = self.module.comments.notes(statement.lineno, statement.end_lineno or 0)
            for name, node in _parts(key.name, binding.value):
                own_digits = digits if name == key.name else _digits_formula(name, None)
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


def _name_key(reference: ast.Name | ast.Attribute, scope: Scope) -> Key:
    if isinstance(reference, ast.Attribute):
        return Key("", reference.attr)
    defining = scope.defining(reference.id)
    is_global = defining is None or not defining.name
    # A renamed test keeps its local names, so the function's own name is left out.
    return Key("" if is_global else "local", reference.id)


def _binding_key(reference: ast.Name | ast.Attribute, binding: Binding) -> Key:
    if isinstance(reference, ast.Attribute):
        return Key(binding.scope.class_name, reference.attr)
    return Key(binding.scope.name, reference.id)


def _is_arithmetic(node: ast.expr) -> bool:
    """The arguments of a call, such as a sample's size, are no tolerances."""
    is_plain = isinstance(node, ast.Name | ast.Attribute | ast.BinOp | ast.UnaryOp | ast.Subscript)
    return is_plain and not any(isinstance(each, ast.Call) for each in ast.walk(node))


def _parts(name: str, node: ast.expr | None) -> Iterator[tuple[str, ast.expr]]:
    """The entries of a table of tolerances, the branches of a choice, or the value itself."""
    table = entries(node)
    if table:
        for key, value in table.items():
            if TOLERANCE_NAME.search(name) or TOLERANCE_NAME.search(key) or entries(value):
                yield from _parts(f"{name}[{key!r}]", value)
    elif isinstance(node, ast.IfExp):
        yield from _parts(name, node.body)
        yield from _parts(name, node.orelse)
    elif node:
        yield name, node
