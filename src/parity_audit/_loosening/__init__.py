"""What a registry demands less of than it did at a commit."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from parity_audit._budgets.module import JudgedModule
from parity_audit._core.errors import ParityAuditError, Problem
from parity_audit._evidence.git import Commit, find_commit
from parity_audit._evidence.results import gather
from parity_audit._join.pair import Pair
from parity_audit._loosening import settings
from parity_audit._loosening.cells import ClaimsComparison
from parity_audit._loosening.record import Loosening, LooseningCheck
from parity_audit._registry.discover import SUFFIXES
from parity_audit._registry.load import load_registry
from parity_audit._registry.model import Module, Registry


def check_loosening(
    registry: Registry, modules: Sequence[JudgedModule], ref: str
) -> LooseningCheck | str:
    """The loosenings since `ref`, or why there is nothing to compare with."""
    if not (commit := find_commit(registry.path.resolve().parent, ref)):
        return "this is the first commit"
    if not (old := _registry_at(commit, registry)):
        return f"the registry is new since {ref}"
    found = [
        *settings.in_policy(old, registry),
        *settings.in_sides(old, registry, commit),
        *settings.in_lock(old, registry, commit),
        *settings.in_pipeline(old, registry),
        *(Loosening(f"module {m} removed", m) for m in old.modules if m not in registry.modules),
    ]
    for judged in modules:
        if before := old.modules.get(judged.name):
            found += _in_module(old, registry, before, judged)
    # An entry that was already there was written for an earlier change.
    reasons = dict(waiver for waiver in registry.waivers if waiver not in old.waivers)
    return LooseningCheck(
        ref,
        [e if e.previous is not None else e._replace(reason=reasons.get(e.change)) for e in found],
    )


def _registry_at(commit: Commit, registry: Registry) -> Registry | None:
    # A move between TOML and YAML does not make a registry new.
    paths = [registry.path, *(registry.path.with_suffix(suffix) for suffix in SUFFIXES)]
    held = [p for p in commit.holding(paths) if p == registry.path or not p.exists()]
    try:
        return load_registry(held[0], commit.read) if held else None
    except ParityAuditError as error:
        summary = Problem(
            f"was not valid at {commit.ref}, so loosening cannot be checked",
            registry.label,
            advice="Compare with a commit where it was valid. To commit a repair, skip the hook "
            "once with SKIP=parity-audit.",
        )
        past = (replace(p, file=f"{commit.ref}:{p.file}", advice=None) for p in error.problems)
        raise ParityAuditError(summary, *past) from error


def _in_module(
    old: Registry, new: Registry, before: Module, judged: JudgedModule
) -> Iterator[Loosening]:
    now = judged.module
    rows = judged.pairs[0].subject.names if judged.pairs else []
    names = {side.name: rows for side in old.references if side.name in new.sides}
    for pair in judged.pairs:
        if pair.side in names:
            theirs = (pair.reference.names[row] for row in pair.reference_only.tolist())
            names[pair.side] = [*rows, *theirs]
    comparison = ClaimsComparison(before, now, names)
    yield from comparison.loosenings()
    if old.policy.gate == new.policy.gate == "headline":
        yield from comparison.narrowed_headline()
    yield from settings.in_zero(old, new, before, now)
    yield from settings.in_repro(old, new, before, now)
    yield from _in_joins(old, new, judged)


def _in_joins(old: Registry, new: Registry, judged: JudgedModule) -> Iterator[Loosening]:
    """A changed `rename` or reading can take cells out of the comparison."""
    as_before = {
        name: replace(side, rename=old.sides[name].rename, read=old.sides[name].read)
        for name, side in new.sides.items()
        if name in old.sides
    }
    if all(side == new.sides[name] for name, side in as_before.items()):
        return
    earlier = gather(replace(new, sides={**new.sides, **as_before}), judged.module)
    counts = {pair.side: _shared_cells(pair) for pair in judged.pairs}
    for pair in earlier.pairs:
        if (lost := _shared_cells(pair) - counts.get(pair.side, 0)) > 0:
            change = f"{judged.name}: {lost:,} fewer cells compared with side {pair.side}"
            yield Loosening(change, judged.name, new.sides[pair.side].place)


def _shared_cells(pair: Pair) -> int:
    return sum(int(pair.shared(quantity).sum()) for quantity in pair.quantities)
