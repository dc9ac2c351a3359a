"""A scatter plot on log scales, as SVG. Places are percentages, so text keeps its size."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from parity_audit._render.escape import xml
from parity_audit._render.report.axis import LABEL_WIDTH, Axis

_MOST_NAMES = 8
_NAME_LETTERS = 14
_LABEL_HEIGHT = 4

# Shapes tell the statuses apart without colour. Later ones are drawn on top.
_SHAPES = {
    "ok": "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "sentinel": "M0-6l6 6l-6 6l-6-6z",
    "excluded": "M0-6l6 6l-6 6l-6-6z",
    "unsteady": "M-2-6h4v4h4v4h-4v4h-4v-4h-4v-4h4z",
    "fragile": "M-5 4h10l-5-9z",
    "loose": "M-5-4h10l-5 9z",
    "vacuous": "M-4.5-4.5h9v9h-9z",
    "over": "M-6-4l2-2l4 4l4-4l2 2l-4 4l4 4l-2 2l-4-4l-4 4l-2-2l4-4z",
}


class Point(NamedTuple):
    x: float | None
    y: float | None
    status: str
    anchor: str
    """Of its row in a table."""
    tooltip: str
    name: str | None = None
    """Written beside it, where there is room."""


class Plot(NamedTuple):
    across: Axis
    up: Axis

    def corner(self, x_power: float, y_power: float) -> str:
        """For the outline of a guide."""
        return f"{self.across.at_power(x_power):.2f} {100 - self.up.at_power(y_power):.2f}"

    def level(self, y: float) -> str:
        """The outline of a guide from left to right."""
        return f"M0 {100 - self.up.at(y):.2f}H100"

    def html(self, points: Sequence[Point], guides: Sequence[tuple[str, str]], caption: str) -> str:
        """`guides` are lines and regions behind the points, each as its class and outline."""
        order = list(_SHAPES)
        layered = sorted(points, key=lambda point: order.index(point.status))
        label = f"{self.up.title} against {self.across.title.lower()}"
        lines = [
            f'<figure>\n<p class="legend">{" ".join(_legend(points))}</p>',
            f'<p class="axis">{self.up.title} (log scale)</p>',
            f'<svg class="plot" role="img" aria-label="{label}">',
            *self._guides(guides),
            *self._grid(),
            *map(self._point, layered),
            *self._names(points),
            f'</svg>\n<p class="axis across">{self.across.title} (log scale)</p>',
            f"<figcaption>{xml(caption)}</figcaption>\n</figure>",
        ]
        return "\n".join(lines)

    def _guides(self, guides: Sequence[tuple[str, str]]) -> Iterator[str]:
        """An inner drawing, which is stretched to the scaled part of the axes and ends there."""
        left, top = self.across.start, 100 - self.up.end
        width, height = self.across.end - left, self.up.end - self.up.start
        yield (
            f'<svg class="guides" x="{left}%" y="{top}%" width="{width}%" height="{height}%" '
            f'viewBox="{left} {top} {width} {height}" preserveAspectRatio="none">'
        )
        for kind, outline in guides:
            yield f'<path class="{kind}" d="{outline}"/>'
        yield "</svg>"

    def _grid(self) -> Iterator[str]:
        for place, label, is_minor in self.across.ticks():
            x = f"{place:.1f}%"
            kind = "minor" if is_minor else "major"
            yield f'<line x1="{x}" x2="{x}" y2="100%"/>'
            yield f'<text class="{kind}" x="{x}" y="100%" dy="16">{xml(label)}</text>'
        for place, label, _ in self.up.ticks():
            y = f"{100 - place:.1f}%"
            yield f'<line y1="{y}" y2="{y}" x2="100%"/>'
            yield f'<text class="beside" x="-6" y="{y}" dy="4">{xml(label)}</text>'

    def _place(self, point: Point) -> tuple[float, float]:
        return self.across.at(point.x), 100 - self.up.at(point.y)

    def _point(self, point: Point) -> str:
        """The keyboard passes it by, since the table that it links to says the same."""
        x, y = self._place(point)
        return (
            f'<a href="#{point.anchor}" tabindex="-1"><title>{xml(point.tooltip)}</title>'
            f'<svg x="{x:.1f}%" y="{y:.1f}%">{_mark(point.status)}</svg></a>'
        )

    def _names(self, points: Sequence[Point]) -> Iterator[str]:
        taken: list[tuple[float, float]] = []
        for point in points:
            if not point.name or len(taken) == _MOST_NAMES:
                continue
            x, y = self._place(point)
            if any(abs(x - a) < LABEL_WIDTH and abs(y - b) < _LABEL_HEIGHT for a, b in taken):
                continue
            taken.append((x, y))
            name = xml(point.name[:_NAME_LETTERS])
            yield f'<text class="name" x="{x:.1f}%" y="{y:.1f}%" dy="17">{name}</text>'


def _mark(status: str) -> str:
    return f'<path class="mark {status}" d="{_SHAPES[status]}"/>'


def _legend(points: Sequence[Point]) -> Iterator[str]:
    counts = Counter(point.status for point in points)
    for status in reversed(_SHAPES):
        if counts[status]:
            shape = f'<svg viewBox="-7 -7 14 14">{_mark(status)}</svg>'
            yield f"<span>{shape} {status} ({counts[status]:,})</span>"
