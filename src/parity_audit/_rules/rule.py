"""The kinds of demand that can be made of the cells of a joined pair."""

from dataclasses import dataclass
from typing import NamedTuple

from parity_audit._core.table import Mask
from parity_audit._registry.model import Bands, Budget, Metric, Override
from parity_audit._rules.absence import Occasion


@dataclass(frozen=True, eq=False, kw_only=True)
class Rule:
    quantity: str
    rows: Mask
    """The joined rows that it speaks of."""
    code: str
    """Of the finding, if the rule is broken."""
    binding: bool = True
    """If not, a breach only warns, and the cells do not count as compared."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Within(Rule):
    """The gap is at most a limit."""

    metric: Metric
    limit: float
    or_absolute: float | None = None
    """A cell that is this near agrees, whatever its gap."""
    follows_estimate: bool = False
    """The limit grows by what the moves of the row's estimate and error explain."""
    budget: Budget | None = None
    override: Override | None = None


class Equal(Rule):
    """The values are the same, to the digits printed."""


@dataclass(frozen=True, eq=False, kw_only=True)
class SameStars(Rule):
    levels: tuple[float, ...]
    """The p-values that earn stars, for files that do not state theirs."""


@dataclass(frozen=True, eq=False, kw_only=True)
class SameBand(Rule):
    bands: Bands


class SameSign(Rule):
    """The values do not lie on opposite sides of zero."""


class SameSignificance(Rule):
    """An estimate that is significant on one side is so on the other, with the same sign."""


class RuleSet(NamedTuple):
    """All that a command demands of one pair."""

    occasion: Occasion
    rules: list[Rule]
    checked: Mask
    """The joined rows that are not ignored."""
    ignored: tuple[str, ...]
    """The patterns of the ignored rows, which also apply to those that did not join."""
    zero: float
