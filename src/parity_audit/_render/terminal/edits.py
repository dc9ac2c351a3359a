"""What `lock` wrote, or found."""

from parity_audit._commands.lock import LockPlan
from parity_audit._core.words import counted
from parity_audit._evidence.lock import LockCheck
from parity_audit._render.terminal.audit import Command, relock_step
from parity_audit._render.terminal.findings import show_findings, show_verdict
from parity_audit._render.terminal.screen import Screen


def lock_screen(plan: LockPlan) -> Screen:
    screen = Screen()
    for word, paths in (("changed", plan.changed), ("removed", plan.removed), ("new", plan.new)):
        for path in () if plan.afresh else paths:
            screen.verbatim(f"{word:8} {path}")
    files = counted(plan.files, "file")
    done = f"Locked {files} in {plan.file}."
    screen.text(done if plan.rewrites else f"{plan.file} is up to date: {files}.", "bold")
    return screen


def lock_check_screen(check: LockCheck, exit_code: int, command: Command) -> Screen:
    screen = Screen()
    show_findings(screen, check.findings(), everything=True)
    verdict = "matches" if check.holds else "does not match"
    show_verdict(screen, exit_code, f"{check.file} {verdict} its {counted(check.files, 'file')}.")
    if exit_code == 1:
        screen.next_step(relock_step(command))
    return screen
