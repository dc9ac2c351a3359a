"""What to do about an audit, the most pressing first."""

import shlex
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import PurePath

from parity_audit._commands.audit_result import Audit
from parity_audit._core.findings import Finding
from parity_audit._core.words import budget_text, counted, differing_texts, gap_text, series
from parity_audit._registry.discover import DEFAULT_REGISTRY
from parity_audit._render.markdown import Step
from parity_audit._render.phrases import by_title
from parity_audit._render.report.assertions import explanation, with_status
from parity_audit._render.report.findings import finding_text, has_own_table
from parity_audit._render.sentences import budget_of
from parity_audit._tolerances.rule import NEEDS_GRADE

_MOST_STEPS = 3


def first_steps(audit: Audit) -> list[Step]:
    steps = chain(_for_errors(audit), _for_slack(audit), _for_the_rest(audit))
    return list(islice(steps, _MOST_STEPS))


def _command(audit: Audit, *words: str) -> str:
    """As typed at the registry's root. It is quoted one way, so that every system agrees."""
    registry = audit.registry.label
    if PurePath(registry).with_suffix(DEFAULT_REGISTRY.suffix) != DEFAULT_REGISTRY:
        words += ("--registry", registry)
    return shlex.join(["parity-audit", *words])


def _for_errors(audit: Audit) -> Iterator[Step]:
    errors = [each for each in audit.findings if each.severity == "error"]
    about_lock = [each for each in errors if each.code.startswith("lock_")]
    others = [each for each in errors if not each.code.startswith("lock_")]
    for title, group in by_title(others).items():
        yield _mending(audit, title, group)
    if about_lock:
        differences = counted(len(about_lock), "difference")
        text = f"Undo {differences} from the lock, or accept the files as they are."
        yield Step(text, _command(audit, "lock"))


def _mending(audit: Audit, title: str, group: list[Finding]) -> Step:
    first = group[0]
    if first.code == "over":
        return _worst_breach(audit, group)
    if first.code == "ungraded":
        budgets = counted(len(group), "budget")
        return Step(f"Add the missing grade or reason to {budgets} of {NEEDS_GRADE} or more.")
    if first.code == "unregistered":
        files = counted(len(group), "results file")
        text = f"Register {files} that no module claims."
        return Step(text, _command(audit, "init", "--update"))
    if len(group) == 1:
        return Step(f"Mend the {first.severity} under “{title}”: {finding_text(first)}")
    return Step(f"Mend the {counted(len(group), first.severity)} under “{title}”.")


def _worst_breach(audit: Audit, breaches: list[Finding]) -> Step:
    judged = min(filter(None, map(budget_of, breaches)), key=lambda each: each.margin or 0)
    worst = judged.worst
    assert worst, "a breach has a worst cell"
    ours, theirs = differing_texts(worst.subject, worst.reference)
    text = (
        f"Find out why {judged.module} differs: {worst.row} has {ours} against {theirs} in "
        f"{worst.side}, a gap of {gap_text(worst.gap)} where {judged.label} allows "
        f"{budget_text(judged.budget.value)}."
    )
    return Step(text, _command(audit, "explain", judged.module))


def _for_slack(audit: Audit) -> Iterator[Step]:
    ungated = [each for each in audit.findings if (each.code, each.severity) == ("over", "warning")]
    if ungated:
        yield _worst_breach(audit, ungated)
    vacuous = with_status(audit, "vacuous")
    if vacuous:
        first, *others = vacuous
        more = f" {len(others):,} more cannot catch a wrong answer." if others else ""
        yield Step(f"Mend the assertion at {first.place}: {explanation(first)}.{more}")
    loose = {
        "budget": sum(each.proposed is not None for each in audit.budgets),
        "assertion": audit.summary["assertions"]["loose"],
    }
    if any(loose.values()):
        what = series([counted(count, noun) for noun, count in loose.items() if count])
        text = f"Tighten {what} to what the results support."
        yield Step(text, _command(audit, "tighten", "--dry-run"))


def _for_the_rest(audit: Audit) -> Iterator[Step]:
    unrun = audit.summary["assertions"]["unrun"]
    if unrun:
        text = f"Record the tests, to learn the gap at {counted(unrun, 'unrun assertion')}."
        yield Step(text, f"{_command(audit, 'record')} -- pytest")
    warnings = [each for each in audit.findings if _is_other_warning(each)]
    for title, group in by_title(warnings).items():
        yield _mending(audit, title, group)
    if audit.modules and isinstance(audit.lock, str):
        text = "Lock the results files, so that a change to one is noticed."
        yield Step(text, _command(audit, "lock"))


def _is_other_warning(finding: Finding) -> bool:
    """One that has no step of its own above."""
    return finding.severity == "warning" and finding.code != "over" and not has_own_table(finding)
