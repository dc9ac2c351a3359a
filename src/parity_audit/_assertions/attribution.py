"""Which assertion in the source each of the recorder's observations belongs to.

That is the innermost call in test code, unless its tolerance is a parameter that the caller
passed. Then it is the caller, since that is where the tolerance is written.
"""

from collections.abc import Sequence
from typing import NamedTuple

from parity_audit._assertions.source.forms import (
    TOLERANCE_NAME,
    known_form,
    last_word,
    may_wrap,
    without_self,
)
from parity_audit._assertions.source.positions import IndexedFile
from parity_audit._assertions.source.site import Site
from parity_audit._assertions.source.suite import Suite
from parity_audit._core.errors import ParityAuditError, Problem
from parity_audit._recorder.formulas import FORMULAS
from parity_audit._recorder.handover import Caller, Position, Route
from parity_audit._recorder.tally import Observation, Tally

# `check_estimator(model)` runs a library's own checks, whose tolerances are not the test's.
_COMPARING_WORDS = ("assert", "close", "almost", "approx")


class Located(NamedTuple):
    file: str
    position: Position
    """Of the assertion. It outlasts a second scan of the file, as a `Site` does not."""


class Attribution(NamedTuple):
    at: Located
    fed_by: dict[str, str] | None
    relayed_by: tuple[Located, ...] = ()


class Attributor:
    def __init__(self, suite: Suite) -> None:
        self.suite = suite
        self.files: dict[str, IndexedFile] = {}
        self.problems: dict[str, Sequence[Problem]] = {}

    def _file(self, name: str) -> IndexedFile | None:
        if name not in self.files and name not in self.problems:
            try:
                self.files[name] = IndexedFile(self.suite.module(name))
            except ParityAuditError as error:
                self.problems[name] = error.problems
        return self.files.get(name)

    def attribute(self, route: Route, observation: Observation) -> list[Attribution]:
        """Several, if the position cannot tell them apart; none for a comparison that steers."""
        innermost, *outer = route.callers
        file = self._file(innermost.file)
        if file is None:
            return []
        tallies = list(observation.tallies.values())
        sites = [site for site in file.sites_at(innermost.position) if not site.is_wrapper]
        sites = [site for site in sites if _may_use(site, tallies)]
        # pandas' decorators stand between a test and its functions, with no parameters of theirs.
        if sites and not route.wrapper:
            alike = [site for site in sites if _has_values_of(site, tallies)]
            return [self._outermost(innermost.file, site, None, outer) for site in alike or sites]
        wrapped = self._wrapped(file, innermost, route.wrapper, tallies)
        return [self._outermost(innermost.file, *wrapped, outer)] if wrapped else []

    def _wrapped(
        self,
        file: IndexedFile,
        caller: Caller,
        parameters: Sequence[str] | None,
        tallies: list[Tally],
    ) -> tuple[Site, dict[str, str]] | None:
        """A call of a wrapper from outside the tests, or of a form under another name."""
        call = file.call_at(caller.position)
        if call is None or not tallies:
            return None
        callee = file.callee(call)
        keywords = [each.arg for each in call.keywords if each.arg]
        if parameters is None and known_form(callee, file.module.imports.starred):
            return None  # a form that is no assertion here, so it steers
        if parameters is not None and not _is_assertion_wrapper(callee, keywords):
            return None
        names = _alias_parameters(tallies) if parameters is None else without_self(list(parameters))
        fed_by = _feeds_by_name(tallies, [*names, *keywords])
        site = file.wrapper_site(call, names, fed_by.values())
        return (site, fed_by) if site else None

    def _outermost(
        self, name: str, site: Site, fed_by: dict[str, str] | None, callers: Sequence[Caller]
    ) -> Attribution:
        here = Located(name, site.position)
        feeds = {each: each for each in site.arguments} if fed_by is None else fed_by
        passed = {tolerance: site.arguments[own].parameter for tolerance, own in feeds.items()}
        handed_on = {tolerance: outer for tolerance, outer in passed.items() if outer}
        caller_site = None
        if callers and handed_on:
            caller_site = self._passing_site(self.files[name], site, callers[0], handed_on)
        if caller_site is None:
            return Attribution(here, fed_by)
        further = self._outermost(callers[0].file, caller_site, handed_on, callers[1:])
        return further._replace(relayed_by=(here, *further.relayed_by))

    def _passing_site(
        self, inner_file: IndexedFile, inner: Site, caller: Caller, handed_on: dict[str, str]
    ) -> Site | None:
        """The call of the function around `inner`, if it passes one of the tolerances."""
        function = inner_file.module.function_at(inner.line)
        file = self._file(caller.file)
        if function is None or file is None:
            return None
        call = file.call_at(caller.position, last_word(function.name))
        if call is None:
            return None
        parameters = without_self(list(function.parameters))
        given = {each.arg for each in call.keywords}
        # Under another name, as a fixture hands it out, it may have been given arguments before.
        if last_word(file.callee(call)) == last_word(function.name):
            given.update(parameters[: len(call.args)])
        # A helper that has the name of a form would look unrun if its calls were not counted.
        is_named_like_form = known_form(file.callee(call), []) is not None
        if None not in given and given.isdisjoint(handed_on.values()) and not is_named_like_form:
            return None
        return file.wrapper_site(call, parameters, handed_on.values())


def _may_use(site: Site, tallies: list[Tally]) -> bool:
    return all(tally.tolerances.keys() == site.arguments.keys() for tally in tallies)


def _has_values_of(site: Site, tallies: list[Tally]) -> bool:
    return all(
        site.arguments[name].value in (None, value) or name in tally.strictest
        for tally in tallies
        for name, value in tally.tolerances.items()
    )


def _alias_parameters(tallies: list[Tally]) -> list[str]:
    """Of `close = assert_allclose`, or a `partial` of it: the two sides, then the tolerances."""
    first, *_ = tallies
    return ["actual", "expected", *first.tolerances]


def _is_assertion_wrapper(callee: str, keywords: list[str]) -> bool:
    name = last_word(callee).lower()
    compares = any(word in name for word in _COMPARING_WORDS)
    return may_wrap(callee) and (compares or any(map(TOLERANCE_NAME.search, keywords)))


def _feeds_by_name(tallies: list[Tally], parameters: list[str]) -> dict[str, str]:
    """A guess. A tolerance is only ever edited if its value was the one that arrived."""
    candidates = [name for name in dict.fromkeys(parameters) if TOLERANCE_NAME.search(name)]
    tolerances = [name for tally in tallies for name in FORMULAS[tally.formula].names]
    others = [name for name in candidates if name not in tolerances]
    fed_by = {name: name for name in tolerances if name in candidates}
    if len(others) == 1:
        fed_by = dict.fromkeys(tolerances, others[0]) | fed_by
    return fed_by
