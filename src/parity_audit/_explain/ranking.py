"""Choosing among factors that give the same ratio, by what the file shows."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from parity_audit._explain.factors import CLUSTERS, Factor, Match

_FEW_CLUSTERS = 50
_SMALLEST_USUAL_CLUSTER = 3
_MOST_LISTED = 3


class _Support(IntEnum):
    SHOWN = 0
    """Its k is the number of coefficients in the file."""
    CLUSTERS = 1
    """No file shows G."""
    UNSHOWN = 2
    """Such as a k above the number of coefficients, some of which a file may leave out."""
    FAR_FETCHED = 3


class Ranking(NamedTuple):
    best: Match
    rivals: list[Factor]
    """They fit too, and nothing in the file rules them out."""
    outranked: list[Factor]
    """They give exactly the same ratio, but are much less likely."""


def rank(
    found: Sequence[Match], allowance: float, n: int | None, coefficients: int | None
) -> Ranking | None:
    """None if luck could account for every match."""

    def support(factor: Factor) -> _Support:
        return _support(factor, n, coefficients)

    beyond_luck = {each.factor.value for each in found if each.luck <= allowance}
    ordered = sorted(found, key=lambda m: (support(m.factor), m.factor.complexity, m.luck))
    best = next((each for each in ordered if each.factor.value in beyond_luck), None)
    if best is None:
        return None
    rivals: list[Factor] = []
    outranked: list[Factor] = []
    for factor in (each.factor for each in ordered):
        # Without n, every multiple of n and k is the same reading.
        is_multiple = n is None and factor.form == best.factor.form
        if is_multiple or factor == best.factor or factor in rivals or factor in outranked:
            continue
        if _remains(factor, support(factor), support(best.factor), n):
            rivals.append(factor)
        elif factor.value == best.factor.value:
            outranked.append(factor)
    return Ranking(best, rivals[:_MOST_LISTED], outranked[:_MOST_LISTED])


def _support(factor: Factor, n: int | None, coefficients: int | None) -> _Support:
    integers = factor.integers
    if factor.form == CLUSTERS:
        return _support_of_clusters(integers["G"], n)
    if integers.get("a", 0) > 1:
        return _Support.FAR_FETCHED
    if integers.get("k", integers.get("b")) != coefficients:
        return _Support.UNSHOWN
    # Without n, some n fits any k.
    return _Support.SHOWN if n else _Support.CLUSTERS


def _support_of_clusters(count: int, n: int | None) -> _Support:
    if n is None:
        return _Support.CLUSTERS if count <= _FEW_CLUSTERS else _Support.UNSHOWN
    return _Support.CLUSTERS if 2 * count <= n else _Support.FAR_FETCHED


def _remains(factor: Factor, support: _Support, best: _Support, n: int | None) -> bool:
    if support == _Support.FAR_FETCHED:
        return False
    if best != _Support.SHOWN or support == _Support.SHOWN:
        return True
    # A k that the file shows is doubted only for a design as common as 20 clusters of 6.
    if factor.form != CLUSTERS or n is None:
        return False
    return factor.integers["G"] <= min(_FEW_CLUSTERS, n / _SMALLEST_USUAL_CLUSTER)
