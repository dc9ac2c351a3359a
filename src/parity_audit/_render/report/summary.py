"""The audit in six to ten sentences, none stronger than its evidence."""

from collections import Counter

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._budgets.module import JudgedModule
from parity_audit._commands.audit_result import Audit
from parity_audit._core.words import budget_text, counted, gap_text
from parity_audit._render.assessment import Assessment, reach
from parity_audit._render.phrases import headline_text
from parity_audit._tolerances.rule import TIERS

_WEAKNESSES = {
    "methodological": "a pass under a methodological budget",
    "vacuous": "a vacuous budget that bounds nothing",
    "rounded": "a rounded reference",
    "thin_margin": "a thin margin",
    "ungated": "a breach outside the headline",
    "grade_c": "a gap not yet justified (grade C)",
    "no_reason": "a sizeable budget without a reason",
}
_OMISSIONS = {
    "evidence": "results that are missing or unusable",
    "absent_side": "an optional side that has no results",
    "one_sided": "rows that only one side has",
    "ignored": "rows that the registry ignores",
    "unbudgeted": "quantities that no budget bounds",
}


def summary_sentences(audit: Audit) -> list[str]:
    parts = (_scope, _subjects, _verdict, _agreement, _weak, _slip, _slack, _omitted, _limits)
    return list(filter(None, (part(audit) for part in parts)))


def _joined(items: list[str], word: str = "and") -> str:
    return f"{', '.join(items[:-1])} {word} {items[-1]}" if len(items) > 1 else "".join(items)


def _scope(audit: Audit) -> str:
    registry, modules = audit.registry, counted(len(audit.modules), "module")
    if not registry.sides:
        return "This registry has a pipeline and no second implementation to compare it with."
    if len(audit.modules) < len(registry.modules):
        modules = f"{len(audit.modules):,} of the registry's {len(registry.modules):,} modules"
    pairs = counted(Assessment(audit.modules).values_bounded, "pair")
    references = _joined([side.name for side in registry.references]) or "no reference"
    return (
        f"This audit compares the committed results of {registry.subject.name} with those of "
        f"{references} in {modules}, where {pairs} of "
        f"values fall under {counted(len(audit.budgets), 'tolerance')}, here called budgets."
    )


def _subjects(audit: Audit) -> str:
    def words(judged: JudgedModule) -> str:
        about, headline = judged.module.about, judged.module.headline
        notes = [about.rstrip(".")] if about else []
        notes += [f"headline: {headline_text(headline)}"] if headline else []
        return judged.name + (f" ({'; '.join(notes)})" if notes else "")

    described = sorted(audit.modules, key=lambda each: not each.module.about)
    lead = "namely" if len(described) <= 3 else "such as"
    examples = _joined([words(each) for each in described[: 3 if len(described) <= 3 else 2]])
    return (
        f"A module is one estimator on one fixed data set{f', {lead} ' * bool(examples)}{examples}."
    )


def _verdict(audit: Audit) -> str:
    errors, warnings = audit.summary["findings"].values()
    over = [each for each in audit.budgets if each.breaches]
    breaches = "no budget is exceeded"
    if over and (worst := min(over, key=lambda each: each.margin or 0)).worst:
        breaches = (
            f"{counted(len(over), 'budget is', 'budgets are')} exceeded, most of all "
            f"{worst.label} of {worst.module} (a gap of {gap_text(worst.observed)} in "
            f"{worst.worst.row} against {worst.worst.side}, where "
            f"{budget_text(worst.budget.value)} is claimed)"
        )
    if not audit.exit_code:
        gate = "although outside the headlines" if over else "and"
        return f"The audit passes, with {counted(warnings, 'warning')}, {gate} {breaches}."
    outcome = "could not be completed" if audit.exit_code == 2 else "fails"
    strictly = " under its strict setting" * (not errors)
    counts = f"{counted(errors, 'error')} and {counted(warnings, 'warning')}"
    return f"The audit {outcome}{strictly}, with {counts}{':' if over else ', though'} {breaches}."


def _agreement(audit: Audit) -> str:
    limits = [f"within budgets of at most {budget_text(TIERS[tier])}" for tier in list(TIERS)[:2]]
    counts = Assessment(audit.modules).agreement.values()
    parts = [
        f"{words} in {counted(count, 'module')}"
        for words, count in zip([*limits, "only within wider ones"], counts, strict=True)
        if count
    ]
    if not parts:
        return "On these fixtures, no module shows that all its estimates agree."
    rest = len(audit.modules) - sum(counts)
    others = f"; agreement is not shown in the other {rest:,}" if rest else ""
    return f"The estimates agree on these fixtures {_joined(parts)}{others}."


def _weak(audit: Audit) -> str:
    spots = Assessment(audit.modules).weak_spots
    counts = Counter(code for spot in spots for code in spot.why)
    if not spots:
        return ""
    parts = [f"{words} ({counts[code]:,})" for code, words in _WEAKNESSES.items() if counts[code]]
    return (
        f"The evidence is weak for {counted(len(spots), 'budget')}, through {_joined(parts, 'or')}."
    )


def _size(judged: JudgedBudget) -> str:
    metric, gap = judged.budget.metric, reach(judged)
    noun = "an estimate" if metric.quantity == "estimate" else "a standard error"
    if metric.kind == "rel" and gap >= 1e-3:
        size = f"{gap_text(gap * 100)}% of {noun}"
    else:
        unit = {"rel": "a relative {}", "abs": "an absolute {}", "z": "{} combined standard errors"}
        size = f"{unit[metric.kind].format(budget_text(float(f'{gap:.3g}')))} in {noun}"
    return f"{size} ({judged.module})"


def _slip(audit: Audit) -> str:
    anywhere = "an error of any size could slip through where no budget applies"
    if not (widest := Assessment(audit.modules).widest):
        return f"No budget bounds an estimate or a standard error, and {anywhere}."
    gated = audit.registry.policy.gate == "headline"
    return (
        "An error smaller than its budget would still slip through, at worst "
        f"{_joined(list(map(_size, widest)), 'or')}"
        f"{', and outside a headline a larger one only warns' * gated}"
        f"{f'; {anywhere}' * bool(Assessment(audit.modules).omissions)}."
    )


def _slack(audit: Audit) -> str:
    if count := sum(each.proposed is not None for each in audit.budgets):
        return f"The results support a tighter claim for {counted(count, 'budget')}."
    return ""


def _omitted(audit: Audit) -> str:
    modules: dict[str, set[str]] = {code: set() for code in _OMISSIONS}
    for omission in Assessment(audit.modules).omissions:
        modules[omission.code].update(omission.modules)
    parts = [f"{_OMISSIONS[k]} ({counted(len(v), 'module')})" for k, v in modules.items() if v]
    return f"The audit did not check {_joined(parts, 'or')}." if parts else ""


def _limits(audit: Audit) -> str:
    lock = "No lock vouches for the results files"
    if not isinstance(audit.lock, str):
        state = "match" if audit.lock.holds else "do not match"
        lock = f"The files {state} their lock ({counted(audit.lock.files, 'entry', 'entries')})"
    return (
        f"{lock}; no script was run again, and agreement here says nothing about other data or "
        "about a mistake that all sides share."
    )
