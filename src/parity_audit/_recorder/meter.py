"""Measuring the two sides of one comparison: numbers, arrays, tensors and containers of them."""

import cmath
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from numbers import Number
from typing import Any

from .formulas import FORMULAS, Tolerances
from .tally import Element, Tally, ratio
from .values import (
    as_array,
    as_number,
    as_tolerance,
    extremes,
    holds_complex,
    index_text,
    is_array,
    is_masked,
    precision_of,
    storable,
)

Arguments = Mapping[str, Any]
"""Of one call, by parameter name, in the order of the signature."""
Measure = Callable[[Arguments], Iterator[Tally]]

_CHUNK = 16_384
_FEW = 12  # up to this many elements, a loop is quicker than numpy


class Meter:
    """Raises on what it cannot measure; the caller counts that."""

    def __init__(
        self, formula: str, tolerances: Tolerances, *, of_differences: bool = False
    ) -> None:
        """With `of_differences`, what is passed as `actual` is already actual − expected."""
        self.formula = FORMULAS[formula]
        self.of_differences = of_differences
        self.tolerances = {name: as_tolerance(value) for name, value in tolerances.items()}
        self.by_element = not all(isinstance(each, float) for each in self.tolerances.values())
        ranges = {name: extremes(value) for name, value in self.tolerances.items()}
        self.tally = Tally(formula, {name: highest for name, (_, highest) in ranges.items()})
        if self.by_element:
            for name, (lowest, _) in ranges.items():
                self.tally.include_tolerance(name, lowest)

    def add(self, actual: Any, expected: Any, index: str = "") -> None:
        """Containers are walked in step, as `approx`, pandas and torch do."""
        if is_array(actual) or is_array(expected) or self.by_element:
            self.add_arrays(actual, expected, index)
        elif isinstance(actual, Number) and isinstance(expected, Number):
            self._add_pair(as_number(actual), as_number(expected), self.tolerances, index)
        elif isinstance(expected, Mapping):
            for key, value in expected.items():
                self.add(actual[key], value, f"{index}[{key!r}]")
        elif isinstance(expected, Sequence) and not isinstance(expected, str | bytes):
            for at, pair in enumerate(zip(actual, expected, strict=True)):
                self.add(*pair, f"{index}[{at}]")
        elif expected is None or isinstance(expected, str | bytes):
            self.tally.exact += 1
        else:
            raise TypeError(type(expected))

    def add_arrays(self, actual: Any, expected: Any, index: str = "") -> None:
        """The sides are broadcast against each other, as numpy does."""
        numpy = sys.modules["numpy"]
        sides = [as_array(actual), as_array(expected)]
        self.tally.coarsen(precision_of(actual, sides[0]))
        self.tally.coarsen(precision_of(expected, sides[1]))
        masks = [each.mask for each in (actual, expected) if is_masked(each)]
        limits = list(self.tolerances.values()) if self.by_element else []
        is_complex = any(map(holds_complex, sides))
        side_type = complex if is_complex else float
        # Buffered, so that neither broadcasting nor casting copies a whole array.
        chunks = numpy.nditer(
            [*sides, *limits, *masks],
            flags=["external_loop", "buffered", "zerosize_ok", "refs_ok"],
            op_dtypes=[side_type, side_type, *(float for _ in limits), *(bool for _ in masks)],
            casting="unsafe",
            order="C",
            buffersize=_CHUNK,
        )
        worst_before, worst_at, start = self.tally.worst, 0, 0
        for ours, theirs, *rest in chunks:
            tolerances = dict(zip(self.tolerances, rest[: len(limits)], strict=False))
            at = self._add_chunk(ours, theirs, tolerances or self.tolerances, rest[len(limits) :])
            if at is not None:
                worst_at = start + at
            start += len(ours)
        if self.tally.worst and self.tally.worst is not worst_before:
            shape = numpy.broadcast(*sides, *limits).shape
            self.tally.worst.index = index + index_text(worst_at, shape)

    def _add_chunk(
        self, actual: Any, expected: Any, tolerances: Tolerances, masks: list[Any]
    ) -> int | None:
        """The place of the new worst element, if the chunk has one."""
        places: Sequence[int] = range(len(actual))
        if masks or len(actual) > _FEW:
            places = self._telling_places(actual, expected, tolerances, masks)
        worst_at = None
        for at in places:
            own = tolerances
            if self.by_element:
                own = {name: values.item(at) for name, values in tolerances.items()}
            if self._add_pair(actual.item(at), expected.item(at), own, ""):
                worst_at = at
        return worst_at

    def _telling_places(
        self, actual: Any, expected: Any, tolerances: Tolerances, masks: list[Any]
    ) -> list[int]:
        """The elements that hold a maximum which the tally keeps. The others are only counted."""
        numpy = sys.modules["numpy"]
        with numpy.errstate(all="ignore"):
            gap = self._gap(actual, expected)
            usable = numpy.isfinite(gap)
            for mask in masks:
                usable &= ~mask
            magnitude = abs(expected)
            size = numpy.maximum(abs(actual), magnitude) if self.formula.symmetric else magnitude
            allowed = self.formula.allowed(tolerances, size, numpy.maximum)
            measures = numpy.array([gap / allowed, gap / size, gap, magnitude])
            # fmax turns the NaN of 0 / 0 into 0.
            ranked = numpy.where(usable, numpy.fmax(measures, 0), -1)
        count = int(numpy.count_nonzero(usable))
        places = sorted(set(ranked.argmax(axis=1).tolist())) if count else []
        self.tally.exact += len(gap) - count
        self.tally.elements += count - len(places)
        return places

    def _gap(self, actual: Any, expected: Any) -> Any:
        return abs(actual if self.of_differences else actual - expected)

    def _add_pair(
        self, actual: complex, expected: complex, tolerances: Tolerances, index: str
    ) -> bool:
        """Whether it is the worst so far."""
        tally = self.tally
        gap = self._gap(actual, expected)
        if not cmath.isfinite(gap):
            tally.exact += 1
            return False
        size = max(abs(actual), abs(expected)) if self.formula.symmetric else abs(expected)
        share = ratio(gap, self.formula.allowed(tolerances, size))
        tally.elements += 1
        tally.gap = max(tally.gap, gap)
        tally.relative_gap = max(tally.relative_gap, ratio(gap, size))
        tally.size = max(tally.size, abs(expected))
        if tally.worst and share <= tally.share:
            return False
        tally.share = share
        if self.of_differences:
            actual += expected
        tally.worst = Element(storable(actual), storable(expected), gap, index)
        return True
