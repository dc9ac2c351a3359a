"""A project against the commit that its line of work started from."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from parity_audit._core.errors import ParityAuditError, Problem
from parity_audit._evidence.git_view import GitView
from parity_audit._evidence.history import History
from parity_audit._join.pair import Pair
from parity_audit._loosening.compare import loosenings
from parity_audit._loosening.past_notes import with_past_notes
from parity_audit._loosening.record import LooseningCheck
from parity_audit._loosening.versions import Versions, registry_at
from parity_audit._registry.model import Registry


def since_merge_base(
    registry: Registry, pairs: Mapping[str, Sequence[Pair]], ref: str
) -> LooseningCheck | str:
    history = History(registry.view, registry.path)
    base = history.base(ref)
    if base is None:
        return "this is the first commit"
    commit = history.at(base)
    old = _valid_registry_at(commit, registry, ref)
    if old is None and registry.tests:  # the tests may be much older than the registry
        old = replace(registry, view=commit, sides={}, modules={}, pipeline=None)
    if old is None:
        return f"the registry is new since {ref}"
    versions = Versions(old, registry, commit)
    found = loosenings(versions, pairs)
    if history.tips != [base] and any(each.reason is None for each in found):
        found = with_past_notes(found, registry, history.steps(base))
    return LooseningCheck(ref, found, versions.unread, versions.obstacles)


def _valid_registry_at(commit: GitView, registry: Registry, ref: str) -> Registry | None:
    try:
        return registry_at(commit, registry)
    except ParityAuditError as error:
        summary = Problem(
            f"was not valid at {ref}, so loosening cannot be checked",
            registry.label,
            advice="Compare with a commit where it was valid. To commit a repair, skip the hook "
            "once with SKIP=parity-audit.",
        )
        past = (replace(p, file=f"{ref}:{p.file}", advice=None) for p in error.problems)
        raise ParityAuditError(summary, *past) from error
