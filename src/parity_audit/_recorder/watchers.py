"""What runs around the body of each watched function."""

import contextlib
import functools
import sys
from typing import Any

import pytest

from . import libraries, recorder
from .handover import Route
from .libraries import WATCHED
from .meter import Arguments, Measure
from .watch import is_watched, watch

_ROUTE_ATTRIBUTE = "_parity_audit_route"
_FRAMES_TO_CALLER = 2  # past `enter` and the watched function


class _Unobserved:
    """A call within another comparison, or one that the tests did not make."""

    def __enter__(self) -> "_Unobserved":
        return self

    def returned(self, value: Any) -> Any:
        return value

    def __exit__(self, kind: object, *_error: object) -> None:
        pass


_UNOBSERVED = _Unobserved()


class _Comparison(_Unobserved):
    def __init__(self, route: Route, measure: Measure, arguments: Arguments) -> None:
        self.route = route
        self.measure = measure
        self.arguments = arguments
        self.verdict: Any = True

    def __enter__(self) -> "_Comparison":
        recorder.current.inside = True
        return self

    def returned(self, value: Any) -> Any:
        if value is not None:
            self.verdict = value
        return value

    def __exit__(self, kind: object, *_error: object) -> None:
        try:
            if recorder.active:
                verdict = self.verdict if kind is None else False
                recorder.active.note(self.route, self.measure, self.arguments, verdict)
        finally:
            recorder.current.inside = False
            self.arguments = {}  # a traceback keeps this object, which must not keep the arrays


class _FunctionWatcher:
    def __init__(self, watched: libraries.Watched) -> None:
        self.watched = watched

    def enter(self, arguments: Arguments) -> _Unobserved:
        if recorder.current.inside:
            return _UNOBSERVED
        route = recorder.route_from_caller(_FRAMES_TO_CALLER, raises=self.watched.raises)
        return _Comparison(route, self.watched.measure, arguments) if route else _UNOBSERVED


class _ApproxCreation(_Unobserved):
    """`approx` only makes an object. That is marked with its place, and compared later."""

    def __init__(self, route: Route) -> None:
        self.route = route

    def returned(self, value: Any) -> Any:
        setattr(value, _ROUTE_ATTRIBUTE, _Mark(self.route))
        _watch_once(type(value).__eq__, _APPROX_EQUALITY)
        return value


class _Mark:
    """Pickles as None, so that a process without the recorder can still load what it is on."""

    def __init__(self, route: Route) -> None:
        self.route = route

    def __reduce__(self) -> tuple[Any, ...]:
        return dict.get, ({}, None)

    def __deepcopy__(self, _memo: object) -> "_Mark":
        return self


class _ApproxWatcher:
    def enter(self, _arguments: Arguments) -> _Unobserved:
        route = recorder.route_from_caller(_FRAMES_TO_CALLER, raises=False)
        return _ApproxCreation(route) if route else _UNOBSERVED


class _ApproxEqualityWatcher:
    def enter(self, arguments: Arguments) -> _Unobserved:
        mark = getattr(arguments["self"], _ROUTE_ATTRIBUTE, None)
        if mark is None or recorder.current.inside:
            return _UNOBSERVED
        return _Comparison(mark.route, libraries.approx, arguments)


_APPROX_EQUALITY = _ApproxEqualityWatcher()


def _watch_once(function: Any, watcher: object) -> None:
    # Without its source, or in a shape that we do not know, its assertions stay `unrun`.
    with contextlib.suppress(Exception):
        if not is_watched(function):
            watch(function, watcher)


def watch_library(module_name: str) -> None:
    for watched in WATCHED[module_name]:
        with contextlib.suppress(AttributeError, KeyError):
            function = functools.reduce(getattr, watched.name.split("."), sys.modules[module_name])
            _watch_once(function, _FunctionWatcher(watched))


def watch_what_is_imported() -> None:
    _watch_once(pytest.approx, _ApproxWatcher())
    for module_name in WATCHED.keys() & sys.modules.keys():
        watch_library(module_name)
