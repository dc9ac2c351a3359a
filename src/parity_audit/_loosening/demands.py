"""Two versions of a module's claims, compared by the rules that each gives the same rows."""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from parity_audit._core.table import Mask
from parity_audit._core.words import budget_text
from parity_audit._join.pair import Pair
from parity_audit._loosening.record import Loosening
from parity_audit._registry.model import Headline, Module, Registry
from parity_audit._rules.choose import audit_rules, baseline_rules
from parity_audit._rules.rule import Equal, Rule, RuleSet, SameBand, SameStars, Within


class Demands(NamedTuple):
    """What one version demands of the rows of one side."""

    pair: Pair
    """It names the rows as that version does."""
    rule_set: RuleSet

    @classmethod
    def of_audit(cls, registry: Registry, module: Module, pair: Pair) -> "Demands":
        return cls(pair, audit_rules(module, registry.policy, pair))

    @classmethod
    def of_baseline(cls, registry: Registry, claims: Module, pair: Pair) -> "Demands":
        return cls(pair, baseline_rules(claims, registry.policy, pair))


class Overlay(NamedTuple):
    """Both versions' demands, with each row in the same position."""

    old: Demands
    new: Demands

    def still_checked(self, rule: Rule) -> Mask:
        """The rows of an old rule. Those that are now ignored are reported as that."""
        return rule.rows & self.new.rule_set.checked


def conclusions_held(rules: Sequence[Rule]) -> dict[Hashable, Mask]:
    """The rows in which each equality and each cut is demanded."""
    held: dict[Hashable, Mask] = {}
    for rule in rules:
        keys = list(_conclusions(rule))
        if isinstance(rule, Within) and rule.limit == 0:
            keys = [rule.quantity]
        for key in keys:
            held[key] = rule.rows | held.get(key, False)
    return held


def _conclusions(rule: Rule) -> dict[Hashable, str]:
    """What a rule demands other than a bound, with the words for dropping it."""
    if isinstance(rule, Equal | SameStars) and rule.binding:
        return {rule.quantity: f"{rule.quantity} dropped from exact"}
    if not isinstance(rule, SameBand):
        return {}
    rows = f" for rows {' '.join(rule.bands.rows)}" if rule.bands.rows else ""
    return {
        (rule.quantity, cut): f"cut {budget_text(cut)} on {rule.quantity} dropped{rows}"
        for cut in rule.bands.cuts
    }


def dropped_conclusions(module: Module, overlays: Sequence[Overlay]) -> Iterator[Loosening]:
    for overlay in overlays:
        held = conclusions_held(overlay.new.rule_set.rules)
        for rule in overlay.old.rule_set.rules:
            for key, words in _conclusions(rule).items():
                if key not in held or (overlay.still_checked(rule) & ~held[key]).any():
                    yield Loosening.in_module(module, words)


def new_ignores(old: Module, new: Module, overlays: Sequence[Overlay]) -> Iterator[Loosening]:
    known = {(each.side, frozenset(each.rows)) for each in old.overrides if each.ignore}
    for override in new.overrides:
        if not override.ignore:
            continue
        takes_any = takes_checked = False
        for then, now in overlays:
            if override.side in (None, now.pair.side):
                rows = now.pair.matching(override.rows or ("*",))
                takes_any |= bool(rows.any())
                takes_checked |= bool((rows & then.rule_set.checked).any())
        # With no rows to try it on, a new pattern may take anything.
        untried = not takes_any and (override.side, frozenset(override.rows)) not in known
        if takes_checked or untried:
            found = Loosening.in_module(new, f"ignores {override.scope}", about="ignore")
            yield found._replace(place=override.place)


def narrowed_headline(old: Module, new: Module, overlays: Sequence[Overlay]) -> Iterator[Loosening]:
    """Under `gate = "headline"`, a module without a headline is gated whole."""
    if not new.headline:
        return
    lost_rows = (
        _gated(old.headline, then.pair) & ~_gated(new.headline, now.pair) for then, now in overlays
    )
    old_metric = old.headline.metric if old.headline else None
    if new.headline.metric not in (None, old_metric) or any(rows.any() for rows in lost_rows):
        scope = list(new.headline.rows)
        if new.headline.metric:
            scope.append(f"in {new.headline.metric}")
        found = Loosening.in_module(new, f"headline narrowed to {' '.join(scope)}", "headline")
        yield found._replace(place=new.headline.place)


def _gated(headline: Headline | None, pair: Pair) -> Mask:
    return pair.matching(headline.rows if headline and headline.rows else ("*",))
