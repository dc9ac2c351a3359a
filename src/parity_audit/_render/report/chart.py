"""Every budget against its observed gap, on log scales, as SVG."""

import math
from collections.abc import Iterator, Sequence

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._core.words import budget_text
from parity_audit._registry.model import Policy
from parity_audit._render.escape import xml
from parity_audit._render.phrases import observed_text

_WIDTH, _HEIGHT = 900, 440
_LEFT, _RIGHT, _TOP, _BOTTOM = 170, 830, 36, 392
# Gaps that have no logarithm stand in columns of their own.
_NO_CELL, _ZERO, _INFINITE = 90, 138, 868
_EXTREME = 20
_MOST_LABELS = 8
# Shapes tell the statuses apart without colour.
_SHAPES = {
    "ok": "M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0 -9 0",
    "loose": "M-6 -4.5h12l-6 10.5z",
    "over": "M-6 -4l2 -2l4 4l4 -4l2 2l-4 4l4 4l-2 2l-4 -4l-4 4l-2 -2l4 -4z",
    "vacuous": "M-4.5 -4.5h9v9h-9z",
    "sentinel": "M0 -6l6 6l-6 6l-6 -6z",
}


class _Axis:
    def __init__(self, values: Sequence[float], start: float, end: float) -> None:
        powers = [_power(value) for value in values if 0 < value < math.inf] or [-6]
        self.low, self.high = math.floor(min(powers) - 0.3), math.ceil(max(powers) + 0.3)
        self.start, self.end = start, end

    def at(self, power: float) -> float:
        share = (power - self.low) / (self.high - self.low)
        return round(self.start + share * (self.end - self.start), 1)

    def ticks(self) -> Iterator[tuple[float, str]]:
        step = math.ceil((self.high - self.low) / 12)
        for power in range(self.low, self.high + 1):
            if power % step == 0:
                yield self.at(power), budget_text(float(f"1e{power}"))


def _power(value: float) -> float:
    return max(-_EXTREME, min(math.log10(value), _EXTREME))


def chart(budgets: Sequence[JudgedBudget], policy: Policy) -> str:
    values = [*(each.budget.value for each in budgets), policy.floor]
    across = _Axis([*(each.observed or 0 for each in budgets), *values], _LEFT, _RIGHT)
    up = _Axis(values, _BOTTOM, _TOP)
    parts = [*_regions(across, up, policy), *_frame(across, up), *_legend(budgets)]
    places = [_place(each, across, up) for each in budgets]
    parts += map(_point, range(len(budgets)), budgets, places)
    parts += _labels(budgets, places)
    return (
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" '
        f'aria-label="Each budget against its worst gap">\n' + "\n".join(parts) + "\n</svg>"
    )


def _regions(across: _Axis, up: _Axis, policy: Policy) -> Iterator[str]:
    def line(shift: float) -> str:
        ends = (f"{across.at(p - shift)} {up.at(p)}" for p in (up.low, up.high))
        return "M" + "L".join(ends)

    box = f'x="{_LEFT}" y="{_TOP}" width="{_RIGHT - _LEFT}" height="{_BOTTOM - _TOP}"'
    yield f'<clipPath id="plot"><rect {box}/></clipPath><g clip-path="url(#plot)">'
    yield f'<path class="breach" d="{line(0)}H{_WIDTH}V{_BOTTOM}z"/>'
    yield f'<path class="limit" d="{line(0)}"/>'
    yield f'<path class="guide" d="{line(math.log10(policy.trigger))}"/></g>'
    slack = f"slack: left of the dashes, more than {budget_text(policy.trigger)} × the gap"
    yield f'<text x="{_LEFT + 8}" y="{_TOP + 16}">{slack}</text>'
    yield f'<text x="{_RIGHT - 8}" y="{_BOTTOM - 8}" text-anchor="end">over budget</text>'
    if policy.floor:
        y = up.at(_power(policy.floor))
        yield f'<path class="guide" d="M{_LEFT} {y}H{_RIGHT}"/>'
        yield f'<text x="{_LEFT + 8}" y="{y - 9}">floor</text>'


def _frame(across: _Axis, up: _Axis) -> Iterator[str]:
    columns = [(_NO_CELL, "no cell"), (_ZERO, "0"), *across.ticks(), (_INFINITE, "∞")]
    for x, text in columns:
        yield f'<path class="grid" d="M{x} {_TOP}V{_BOTTOM}"/>'
        yield f'<text x="{x}" y="{_BOTTOM + 18}" text-anchor="middle">{text}</text>'
    for y, text in up.ticks():
        yield f'<path class="grid" d="M66 {y}H{_WIDTH - 12}"/>'
        yield f'<text x="60" y="{y + 4}" text-anchor="end">{text}</text>'
    middle = f'x="{(_LEFT + _RIGHT) // 2}" y="{_HEIGHT - 6}" text-anchor="middle"'
    yield f'<text class="title" {middle}>Worst observed gap (log scale)</text>'
    turned = f'transform="translate(13 {(_TOP + _BOTTOM) // 2}) rotate(-90)" text-anchor="middle"'
    yield f'<text class="title" {turned}>Budget (log scale)</text>'


def _legend(budgets: Sequence[JudgedBudget]) -> Iterator[str]:
    for position, (status, shape) in enumerate(_SHAPES.items()):
        x, count = _LEFT + 8 + position * 130, sum(each.status == status for each in budgets)
        yield f'<path class="mark {status}" transform="translate({x} 16)" d="{shape}"/>'
        yield f'<text class="title" x="{x + 12}" y="20">{status} ({count:,})</text>'


def _place(judged: JudgedBudget, across: _Axis, up: _Axis) -> tuple[float, float]:
    gap, value = judged.observed, judged.budget.value
    x = {None: _NO_CELL, 0: _ZERO, math.inf: _INFINITE}.get(gap) or across.at(_power(gap or 1))
    return x, up.at(_power(value)) if value else _BOTTOM


def _point(number: int, judged: JudgedBudget, place: tuple[float, float]) -> str:
    words = (
        f"{judged.module} {judged.label}: {judged.status}, "
        f"budget {budget_text(judged.budget.value)}, gap {observed_text(judged)}"
    )
    return (
        f'<a href="#budget-{number}" class="point"><path class="mark {judged.status}" '
        f'transform="translate({place[0]} {place[1]})" d="{_SHAPES[judged.status]}">'
        f"<title>{xml(words)}</title></path></a>"
    )


def _labels(budgets: Sequence[JudgedBudget], places: list[tuple[float, float]]) -> Iterator[str]:
    """Name the first few breaches, where there is room."""
    taken: list[tuple[float, float]] = []
    for judged, (x, y) in zip(budgets, places, strict=True):
        room = all(abs(x - a) > 120 or abs(y - b) > 12 for a, b in taken)
        if judged.breaches and room and len(taken) < _MOST_LABELS:
            taken.append((x, y))
            anchor, shift = ("end", -9) if x > _RIGHT else ("start", 9)
            at = f'x="{x + shift:.1f}" y="{y + 14:.1f}" text-anchor="{anchor}"'
            yield f'<text class="name" {at}>{xml(judged.module[:14])}</text>'
