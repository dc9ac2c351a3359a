"""Loosenings that were made over several commits, each of which noted its own part."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from parity_audit._core.errors import ParityAuditError
from parity_audit._evidence.git_view import GitView
from parity_audit._evidence.history import Step
from parity_audit._loosening.compare import loosenings
from parity_audit._loosening.record import Loosening, Topic
from parity_audit._loosening.versions import Versions, registry_at
from parity_audit._registry.model import Registry


def with_past_notes(
    found: list[Loosening], registry: Registry, steps: Iterable[Step]
) -> list[Loosening]:
    """Accept what every commit either noted or left alone, as the hook did at the time."""
    wanted = {each.topic for each in found if each.reason is None}
    modules = {module for module, _ in wanted}
    reasons: dict[Topic, list[str]] = defaultdict(list)
    touched: set[Topic] = set()
    unnoted: set[Topic] = set()
    for step in steps:
        by_parent = _loosenings_in(step, registry, modules)
        if not by_parent:
            return found
        for each in (each for made in by_parent for each in made):
            touched.add(each.topic)
            if each.reason is not None:
                reasons[each.topic].insert(0, each.reason)
        # A merge answers for what is looser than in all of its parents.
        unnoted |= set.intersection(*map(_unnoted_topics, by_parent))
        if wanted <= unnoted:
            return found
    settled = []
    for each in found:
        if each.reason is not None or each.topic in unnoted:
            settled.append(each)
        elif reasons[each.topic]:
            settled.append(each._replace(reason="; ".join(dict.fromkeys(reasons[each.topic]))))
        elif unnoted or each.topic in touched:
            settled.append(each)
        # Else every commit passed: one moved the results, say, and another regenerated them.
    return settled


def _unnoted_topics(made: list[Loosening]) -> set[Topic]:
    return {each.topic for each in made if each.reason is None}


def _loosenings_in(
    step: Step, latest: Registry, modules: Collection[str | None]
) -> list[list[Loosening]]:
    """Those since each parent. A step that cannot be checked has none, and vouches for nothing."""
    by_parent = []
    try:
        new = registry_at(step.view, latest) if isinstance(step.view, GitView) else latest
        if new is None:
            return []
        unread = dict.fromkeys(name for name in new.modules if name in modules)
        for parent in step.parents:
            old = registry_at(parent, new)
            if old is not None:
                versions = Versions(old, new, parent)
                by_parent.append(loosenings(versions, unread))
                if versions.obstacles or versions.unread:
                    return []
    except ParityAuditError:
        return []
    return by_parent
