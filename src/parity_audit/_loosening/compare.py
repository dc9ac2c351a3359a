"""Every loosening from one version of a project to another."""

from collections import Counter
from collections.abc import Mapping, Sequence

from parity_audit._join.pair import Pair
from parity_audit._loosening import settings
from parity_audit._loosening.modules import in_module
from parity_audit._loosening.record import Loosening
from parity_audit._loosening.versions import Versions


def loosenings(versions: Versions, modules: Mapping[str, Sequence[Pair] | None]) -> list[Loosening]:
    """Of the project as a whole, and of the named modules, whose new pairs may be at hand."""
    old, new = versions.old, versions.new
    found = [*settings.in_policy(versions), *settings.in_sides(versions)]
    found += settings.in_lock(versions)
    if old.pipeline:
        from parity_audit._loosening.pipeline import in_pipeline

        found += in_pipeline(versions)
    if old.tests or new.tests:
        from parity_audit._loosening.assertions import in_tests

        found += in_tests(versions)
    kept = set(versions.former_names.values())
    found += [Loosening(f"module {name} removed", name) for name in old.modules if name not in kept]
    for name, pairs in modules.items():
        if name in versions.former_names:
            found += in_module(versions, name, pairs)
    # An entry that was already there was written for an earlier change.
    added = Counter(new.waivers) - Counter(old.waivers)
    reasons = {waiver.change: waiver.reason for waiver in added}
    distinct = {(each.module, each.change): each for each in found}
    return [_waived(each, reasons) for each in distinct.values()]


def _waived(loosening: Loosening, reasons: Mapping[str, str]) -> Loosening:
    if loosening.own_note:
        return loosening
    return loosening._replace(reason=reasons.get(loosening.change))
