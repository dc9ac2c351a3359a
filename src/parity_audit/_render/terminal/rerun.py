"""What `verify-repro` found, and what `baseline` recorded."""

import sys
from collections import Counter

from parity_audit._commands.baseline import BaselinePlan
from parity_audit._commands.verify_repro.drift import Parameter
from parity_audit._commands.verify_repro.result import Run, Verification
from parity_audit._core.files import shown
from parity_audit._core.system import join_command
from parity_audit._core.words import budget_text, counted, gap_text, listed
from parity_audit._render.phrases import counts_text
from parity_audit._render.report.verification import parameter_name, parameter_values
from parity_audit._render.sentences.runs import is_conclusion, rule_text, run_causes, run_message
from parity_audit._render.terminal.audit import Command
from parity_audit._render.terminal.coverage import show_coverage, show_uncompared
from parity_audit._render.terminal.findings import show_findings, show_verdict
from parity_audit._render.terminal.screen import Screen

_MOST_DIFFERENCES = 10
_MOST_SORTED = 50
_MOVED = "number moved"
_KINDS = ("conclusion changed", "value missing", "label changed", _MOVED)
_STYLES = {"verified": "bold green", "partial": "bold yellow", "failed": "bold red"}


def verification_screen(result: Verification, *, everything: bool) -> Screen:
    screen = Screen()
    for run in result.runs:
        if run.went_wrong:
            _failure(screen, run, "baseline" if result.baseline else "committed", everything)
    _untried(screen, result.runs)
    warnings = [each for run in result.runs for each in run.warnings]
    show_findings(screen, warnings, everything=everything)
    own = {run.module: run.own_repro for run in result.runs if run.own_repro}
    if own:
        screen.heading(f"Held to a tolerance of their own ({len(own):,})")
        for module, repro in own.items():
            screen.text(f"{module}: {budget_text(repro.value)} ({repro.reason})", indent=2, hang=2)
    if everything:
        show_uncompared(screen, result.accounts)
    show_coverage(screen, result.coverage)
    if result.ran:
        screen.heading(f"{result.status.upper()}: {_tally(result)}", _STYLES[result.status])
    else:
        show_verdict(screen, result.exit_code, f"{_tally(result)} No script was run.")
    _what_to_do(screen, result)
    return screen


def _untried(screen: Screen, runs: list[Run]) -> None:
    by_reason: dict[str, list[str]] = {}
    for run in runs:
        if run.status == "skipped":
            by_reason.setdefault(run.message, []).append(run.label)
    for reason, labels in by_reason.items():
        screen.heading(f"Not tried: {listed(labels)}", "bold yellow")
        screen.text(reason, indent=2)


def _what_to_do(screen: Screen, result: Verification) -> None:
    drifted = [run for run in result.runs if run.status == "drift"]
    if drifted and result.baseline:
        first = "write them by running your code yourself, then " if result.ran else ""
        screen.text(f"If the new numbers are right, {first}record them with `baseline --force`.")
    ran_once = result.ran and any(run.repeatable is None for run in drifted)
    if ran_once and not any(map(run_causes, result.runs)):
        screen.next_step("add --twice, to see whether a script disagrees with itself")


def _tally(result: Verification) -> str:
    if not result.runs:
        example = 'run = ["Rscript", "fit.R"]'
        return f"nothing was run. Give a side its command in the registry, such as {example}."
    statuses = counts_text(Counter[str](run.status for run in result.runs))
    runs = f"{counted(len(result.runs), 'run')} ({statuses}), " if result.ran else ""
    values = counted(result.checked, "value")
    held_to = "the committed files"
    if result.baseline:
        held_to = f"the baseline of {result.baseline.date}"
    return f"{runs}{values} checked against {held_to}, {result.failed:,} failed."


def _failure(screen: Screen, run: Run, recorded: str, everything: bool) -> None:
    screen.heading(f"{run.status.title()}: {run.label}: {run_message(run)}", "bold red")
    if run.first_diverged:
        screen.text(f"The first step that diverged is: {run.first_diverged}", "bold", indent=2)
    _differences(screen, run, recorded, everything)
    for cause in run_causes(run):
        screen.text(f"maybe  {cause}", indent=2, hang=7)
    if run.kept:
        _what_was_kept(screen, run)


def _differences(screen: Screen, run: Run, recorded: str, everything: bool) -> None:
    # A file with another count of rows joins none, and its values are not really missing.
    misshapen = [file for file in run.files if file.pair.mismatch]
    unjoined = {file.name for file in misshapen}
    failures = run.parameters(passed=False, most=sys.maxsize if everything else _MOST_SORTED)
    found = [each for each in failures if each.file not in unjoined]
    shown_so_far = sum(file.failed for file in misshapen)
    for kind in _KINDS:
        alike = sorted((p for p in found if _kind(p) == kind), key=lambda each: -(each.gap or 0))
        rows = [_row(run, each) for each in (alike if everything else alike[:_MOST_DIFFERENCES])]
        if rows:
            screen.blank()
            header = [kind, recorded, "now"]
            if kind == _MOVED:
                header += ["gap", "tolerance"]
            screen.table(header, [row[: len(header)] for row in rows])
            shown_so_far += len(rows)
    rest = run.failed - shown_so_far
    if rest:
        screen.text(f"and {rest:,} more (--all lists them)", "dim", indent=2)
    if found:
        screen.blank()


def _what_was_kept(screen: Screen, run: Run) -> None:
    screen.verbatim(f"ran    {join_command(run.command)}".replace("\n", "\\n"), "dim", indent=2)
    if run.status != "drift":
        screen.text("log    ends:" if run.log else "log    is empty", "dim", indent=2)
        for line in run.log:
            screen.verbatim(f"| {line.expandtabs()}", indent=4)
    screen.verbatim(f"kept   {run.kept}", "dim", indent=2)


def _kind(each: Parameter) -> str:
    conclusion, missing, label, number = _KINDS
    if is_conclusion(each):
        return conclusion
    if each.current is None:
        return missing
    return label if each.gap is None else number


def _row(run: Run, each: Parameter) -> tuple[str, ...]:
    recorded, current = parameter_values(each, digits=10)
    return parameter_name(run, each), recorded, current, gap_text(each.gap), rule_text(each)


def baseline_screen(plan: BaselinePlan, command: Command) -> Screen:
    screen, files = Screen(), plan.baseline.files
    rows = counted(sum(len(each.table) for each in files), "row")
    written = " and ".join(shown(rewrite.path) for rewrite in plan.rewrites)
    screen.text(f"Recorded {rows} of {counted(len(files), 'file')} in {written}.", "bold")
    screen.next_step(f"change your code, then run: {command('verify-repro', '--baseline')}")
    return screen
