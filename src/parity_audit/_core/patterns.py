"""Row patterns. Only `*` and `?` are special, since names like `sex[T.male]` hold brackets."""

import functools
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence

import numpy as np

from parity_audit._core.table import Mask, Positions

_WILDCARD = re.compile(r"[*?]")  # the star of `eq_*`
# Sorting the names costs about as much as this many passes over them.
_SCANS_BEFORE_SORTING = 4


def matching(patterns: Iterable[str], names: Sequence[str], prefix: str = "") -> Mask:
    """Which names match a pattern. One that holds a slash may also spell out the prefix."""
    return NameIndex(names, prefix).mask(patterns)


class NameIndex:
    """Names against which many patterns are matched, each without a pass over them all."""

    def __init__(self, names: Sequence[str], prefix: str = "") -> None:
        self._names = names
        self._prefix = prefix
        self._found: dict[str, Positions] = {}

    def mask(self, patterns: Iterable[str]) -> Mask:
        mask = np.zeros(len(self._names), dtype=bool)
        for pattern in patterns:
            mask[self._rows_of(pattern)] = True
        return mask

    def rows(self, patterns: Iterable[str]) -> Positions:
        """The positions of the names that match a pattern, in order."""
        found = [self._rows_of(pattern) for pattern in patterns]
        if len(found) == 1:
            return found.pop()
        return np.unique(np.concatenate([np.empty(0, np.intp), *found]))

    def _rows_of(self, pattern: str) -> Positions:
        if pattern not in self._found:
            rows = self._search(pattern, "")
            if self._prefix and "/" in pattern:
                rows = np.union1d(rows, self._search(pattern, self._prefix))
            self._found[pattern] = rows
        return self._found[pattern]

    def _search(self, pattern: str, prefix: str) -> Positions:
        if pattern == "*":
            return np.arange(len(self._names))
        fits = _compiled(pattern).fullmatch
        rows = [row for row, name in self._candidates(pattern, prefix) if fits(prefix + name)]
        return np.array(sorted(rows), dtype=np.intp)

    def _candidates(self, pattern: str, prefix: str) -> Iterable[tuple[int, str]]:
        """The names that start or end as the pattern does, with their positions."""
        literals = _WILDCARD.split(pattern)
        start, end = literals[0], literals[-1]
        if not (start.startswith(prefix) or prefix.startswith(start)):
            return []
        if len(self._found) < _SCANS_BEFORE_SORTING:
            return enumerate(self._names)
        start = start[len(prefix) :]
        if len(literals) == 1:
            rows = self._forwards.equal_to(start)
        else:
            rows = self._forwards.starting_with(start)
            if prefix:
                end = end.rpartition("/")[2]  # the rest may lie in the prefix
            if end and len(rows) > 1:
                rows = min(rows, self._backwards.starting_with(end[::-1]), key=len)
        return ((row, self._listed[row]) for row in rows.tolist())

    @functools.cached_property
    def _listed(self) -> list[str]:
        return list(self._names)

    @functools.cached_property
    def _forwards(self) -> "_Sorted":
        return _Sorted(self._listed)

    @functools.cached_property
    def _backwards(self) -> "_Sorted":
        return _Sorted([name[::-1] for name in self._listed])


class _Sorted:
    def __init__(self, texts: list[str]) -> None:
        order = sorted(range(len(texts)), key=texts.__getitem__)
        self._texts = [texts[position] for position in order]
        self._positions = np.array(order, dtype=np.intp)

    def equal_to(self, text: str) -> Positions:
        return self._positions[bisect_left(self._texts, text) : bisect_right(self._texts, text)]

    def starting_with(self, start: str) -> Positions:
        first = bisect_left(self._texts, start)
        last = bisect_right(self._texts, start, lo=first, key=lambda text: text[: len(start)])
        return self._positions[first:last]


@functools.lru_cache(maxsize=1024)
def _compiled(pattern: str) -> re.Pattern[str]:
    first, *rest = (re.escape(part).replace(r"\?", ".") for part in pattern.split("*"))
    if not rest:
        return re.compile(first, re.DOTALL)
    # Atomic groups keep a pattern with many stars from backtracking for ever.
    middle = "".join(f"(?>.*?{part})" for part in rest[:-1])
    return re.compile(f"{first}{middle}.*{rest[-1]}", re.DOTALL)
