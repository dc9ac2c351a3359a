"""The audit in a few short lines, none stronger than its evidence."""

from collections import Counter
from collections.abc import Iterator

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._budgets.module import JudgedModule
from parity_audit._commands.audit_result import Audit
from parity_audit._core.words import budget_text, counted, gap_text, series
from parity_audit._render.assessment import Assessment, reach
from parity_audit._render.markdown import Block, Bullets, Heading, Paragraph, Steps
from parity_audit._render.phrases import OUTCOMES
from parity_audit._render.report import assertion_summary
from parity_audit._render.report.first_steps import first_steps
from parity_audit._render.sentences.coverage import coverage_text
from parity_audit._tolerances.rule import TIERS

_SMALLEST_PERCENTAGE = 1e-3
_UNITS = {"rel": "a relative {}", "abs": "an absolute {}", "z": "{} combined standard errors"}
_AGREEMENT = {
    "machine": f"within budgets of at most {budget_text(TIERS['machine'])}",
    "convention": f"within budgets of at most {budget_text(TIERS['convention'])}",
    "methodological": "only within wide budgets",
}
_WEAKNESSES = {
    "methodological": "very wide",
    "vacuous": "bounding nothing",
    "rounded": "resting on rounded numbers",
    "thin_margin": "barely met",
    "ungated": "exceeded outside the headline",
    "grade_c": "not yet justified",
    "no_reason": "without a reason",
}


def summary(audit: Audit, assessment: Assessment) -> Iterator[Block]:
    yield Paragraph(" ".join(_verdict(audit)))
    steps = first_steps(audit)
    if steps:
        yield Heading("What to do first", 3)
        yield Steps(steps)
    yield Heading("Coverage", 3)
    yield Bullets(list(_coverage(audit, assessment)))
    yield Heading("What could slip through", 3)
    yield Bullets(list(_slips(audit, assessment)))


def _verdict(audit: Audit) -> Iterator[str]:
    errors, warnings = audit.summary["findings"].values()
    outcome = OUTCOMES[audit.exit_code]
    if audit.exit_code and not errors:
        outcome += " under --strict"
    counts = [counted(errors, "error")] if errors else []
    counts.append(counted(warnings, "warning"))
    yield f"The audit {outcome}, with {series(counts)}."
    if audit.budgets:
        yield _breaches(audit)
    if audit.assertions:
        yield assertion_summary.verdict(audit)


def _breaches(audit: Audit) -> str:
    budgets = f"Of {counted(len(audit.budgets), 'budget')} (the tolerances in the registry)"
    over = [each for each in audit.budgets if each.breaches]
    if not over:
        return f"{budgets}, none is exceeded."
    where = "" if any(each.gated for each in over) else " outside the headlines, which only warns"
    return f"{budgets}, {counted(len(over), 'is', 'are')} exceeded{where}."


def _coverage(audit: Audit, assessment: Assessment) -> Iterator[str]:
    if audit.modules:
        yield _scope(audit)
        yield f"Numbers in the results files: {coverage_text(audit.coverage)}."
        yield _agreement(assessment)
    if audit.assertions:
        yield from assertion_summary.coverage(audit)
    if not (audit.modules or audit.assertions):
        yield "No tolerance was audited."
    if not isinstance(audit.lock, str):
        state = "match" if audit.lock.holds else "do not match"
        yield f"The files {state} their lock ({counted(audit.lock.files, 'entry', 'entries')})."
    elif audit.modules:
        yield "No lock vouches for the results files."


def _scope(audit: Audit) -> str:
    registry = audit.registry
    modules = counted(len(audit.modules), "module")
    if len(audit.modules) < len(registry.modules):
        modules = f"{len(audit.modules):,} of the registry's {len(registry.modules):,} modules"
    references = series([side.name for side in registry.references]) or "no reference"
    return (
        f"The results of {registry.subject.name} are compared with {references} in {modules}. "
        f"A module is one estimator on one data set, such as {_example(audit.modules)}."
    )


def _example(modules: list[JudgedModule]) -> str:
    for judged in modules:
        if judged.module.about:
            return f"{judged.name} ({judged.module.about.rstrip('.')})"
    return modules[0].name


def _agreement(assessment: Assessment) -> str:
    counts = assessment.agreement
    parts = [
        f"{words} in {counted(counts[tier], 'module')}"
        for tier, words in _AGREEMENT.items()
        if counts[tier]
    ]
    if not parts:
        return "No module shows that all its estimates agree."
    text = f"The estimates that were compared agree {series(parts)}."
    rest = len(assessment.modules) - sum(counts.values())
    return f"{text} The other {counted(rest, 'does', 'do')} not show agreement." if rest else text


def _slips(audit: Audit, assessment: Assessment) -> Iterator[str]:
    if audit.modules:
        yield _within_budgets(assessment)
        yield from _outside_budgets(audit, assessment)
    if assessment.weak_spots:
        yield _weak_spots(assessment)
    if audit.assertions:
        yield from assertion_summary.slips(audit)
    yield "A mistake that the reference shares, or one that only other data would show."
    yield "A later change in the code, since the audit itself runs nothing."


def _within_budgets(assessment: Assessment) -> str:
    if not assessment.widest:
        return "Any error in an estimate or a standard error: no budget bounds one."
    sizes = series([_size(each) for each in assessment.widest], "or")
    return f"An error within its budget: up to {sizes}."


def _size(judged: JudgedBudget) -> str:
    metric, gap = judged.budget.metric, reach(judged)
    noun = "an estimate" if metric.quantity == "estimate" else "a standard error"
    if metric.kind == "rel" and gap >= _SMALLEST_PERCENTAGE:
        return f"{gap_text(gap * 100)}% of {noun} ({judged.module})"
    three_digits = budget_text(float(f"{gap:.3g}"))
    return f"{_UNITS[metric.kind].format(three_digits)} in {noun} ({judged.module})"


def _outside_budgets(audit: Audit, assessment: Assessment) -> Iterator[str]:
    if audit.registry.policy.gate == "headline":
        yield "A larger error outside a module's headline rows, where it only warns."
    places = []
    if audit.coverage.uncompared:
        numbers = counted(audit.coverage.uncompared, "number that was", "numbers that were")
        places.append(f"the {numbers} not compared")
    incomplete = sum(bool(each.obstacles) for each in assessment.modules)
    if incomplete:
        places.append(f"the {counted(incomplete, 'module')} with missing or unusable results")
    if places:
        yield f"An error of any size in {series(places, 'or in')}."
    without_side = sum(bool(each.absent_sides) for each in assessment.modules)
    if without_side:
        modules = counted(without_side, "module")
        yield f"A difference from an optional side, in the {modules} where it has no results."


def _weak_spots(assessment: Assessment) -> str:
    counts = Counter(code for spot in assessment.weak_spots for code in spot.why)
    kinds = [f"{counts[code]:,} {words}" for code, words in _WEAKNESSES.items() if counts[code]]
    budgets = counted(len(assessment.weak_spots), "budget")
    return f"An error where the evidence is weak, as it is for {budgets} ({', '.join(kinds)})."
