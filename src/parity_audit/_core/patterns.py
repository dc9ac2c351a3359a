"""Row patterns. Only `*` and `?` are special, since names like `sex[T.male]` hold brackets."""

import functools
import re
from collections.abc import Iterable, Sequence

import numpy as np

from parity_audit._core.table import Mask


def matching(patterns: Iterable[str], names: Sequence[str], prefix: str = "") -> Mask:
    """Which names match a pattern. One that holds a slash may also spell out the prefix."""
    mask = np.zeros(len(names), dtype=bool)
    for pattern in patterns:
        test = _compiled(pattern).fullmatch
        mask |= np.fromiter(map(bool, map(test, names)), dtype=bool, count=len(names))
        if prefix and "/" in pattern:
            mask |= np.array([bool(test(prefix + name)) for name in names], dtype=bool)
    return mask


@functools.lru_cache(maxsize=1024)
def _compiled(pattern: str) -> re.Pattern[str]:
    first, *rest = (re.escape(part).replace(r"\?", ".") for part in pattern.split("*"))
    # Atomic groups keep a pattern with many stars from backtracking for ever.
    middle = "".join(f"(?>.*?{part})" for part in rest[:-1])
    return re.compile(first + middle + (f".*{rest[-1]}" if rest else ""), re.DOTALL)
