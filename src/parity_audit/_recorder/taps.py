"""Comparisons that have no Python function to watch: `abs(a - b) < tol` and `math.isclose`.

Their operands pass through a function that notes each and hands it back:

    assert finish(PLACE, abs(keep(PLACE, "difference", a - keep(PLACE, "expected", b))) < ...)
"""

import threading
from typing import Any

from . import recorder
from .handover import Position, Route
from .libraries import TAPPED, bound

BOUND = "bound"
SPREAD = "**"
Place = tuple[int, int, int, int]


class _Operands(threading.local):
    def __init__(self) -> None:
        self.by_place: dict[Place, dict[str, Any]] = {}


_operands = _Operands()


def keep(place: Place, name: str, value: Any) -> Any:
    if recorder.active:
        _operands.by_place.setdefault(place, {})[name] = value
    return value


def finish(place: Place, form: str, verdict: Any) -> Any:
    arguments = _operands.by_place.pop(place, {})
    route = recorder.route_from_caller(1, raises=True)
    if recorder.active and route and route.wrapper is None:
        # pytest may have given this code the position of the whole `assert`.
        innermost, *outer = route.callers
        exact = Route((innermost._replace(position=Position(*place)), *outer), None)
        arguments.update(arguments.pop(SPREAD, {}))
        measure = bound if form == BOUND else TAPPED[form].measure
        recorder.active.note(exact, measure, arguments, True if verdict is None else verdict)
    return verdict


def forget() -> None:
    """An exception between two taps leaves operands behind."""
    _operands.by_place.clear()
