"""What `tighten` and `lock` changed, or would change."""

from parity_audit._commands.lock import LockPlan
from parity_audit._commands.tighten import Change, Tightening
from parity_audit._core.files import shown
from parity_audit._core.words import budget_text, counted
from parity_audit._evidence.lock import LockCheck
from parity_audit._render.markdown import Block, Bullets, Grid, Paragraph, to_markdown
from parity_audit._render.phrases import observed_text
from parity_audit._render.terminal.audit import Command, relock_step
from parity_audit._render.terminal.findings import show_findings, show_verdict
from parity_audit._render.terminal.screen import Screen

_HEADER = ("module", "metric", "old", "observed", "new")
_PATCH_STYLES = {"+": "green", "-": "red", "@": "cyan", "d": "bold"}


def _row(change: Change) -> tuple[str, ...]:
    judged = change.judged
    old, new = budget_text(judged.budget.value), budget_text(change.new)
    return judged.module, judged.label, old, observed_text(judged), new


def _rereads(plan: Tightening) -> list[str]:
    return [
        f'{each.judged.module} {each.judged.label}: "{each.judged.budget.reason}"'
        for each in plan.changes
        if each.judged.budget.reason
    ]


def obstacles_screen(plan: Tightening, command: Command) -> Screen:
    screen = Screen()
    show_findings(screen, plan.obstacles, everything=False)
    if plan.obstacles:
        screen.blank()
        screen.text(
            "Nothing is tightened while the lock is stale."
            if plan.refused
            else "Those modules are left as they are, since their evidence is incomplete."
        )
    if plan.refused:
        screen.next_step(relock_step(command))
    return screen


def tighten_screen(plan: Tightening, command: Command, *, written: bool) -> Screen:
    screen = Screen()
    if plan.changes:
        screen.table(_HEADER, [_row(change) for change in plan.changes], indent=0)
    if rereads := _rereads(plan):
        screen.heading("Re-read these reasons, since their values moved")
        for line in rereads:
            screen.text(line, indent=2, hang=2)
    screen.blank()
    files = " and ".join(shown(rewrite.path) for rewrite in plan.rewrites)
    verb = "Tightened" if written else "Would tighten"
    if plan.changes:
        screen.text(f"{verb} {counted(len(plan.changes), 'budget')} in {files}.", "bold")
    elif not plan.refused:
        screen.text("Nothing to tighten.", "bold")
    if plan.over:
        screen.text(f"{counted(plan.over, 'exceeded budget')} left alone.")
    if plan.changes and not written:
        screen.next_step(command("tighten", *plan.names))
    elif plan.over:
        screen.next_step(command("audit", *plan.names))
    return screen


def tighten_markdown(plan: Tightening) -> str:
    if not plan.changes:
        return (
            "Nothing was tightened: the lock is stale.\n"
            if plan.refused
            else "Nothing to tighten.\n"
        )
    header = [word.title() for word in _HEADER]
    blocks: list[Block] = [Grid(header, list(map(_row, plan.changes)), numeric=header[2:])]
    if rereads := _rereads(plan):
        blocks += [Paragraph("Re-read these reasons, since their values moved:"), Bullets(rereads)]
    return to_markdown(blocks)


def patch_screen(patch: bytes) -> Screen:
    screen = Screen()
    for line in patch.replace(b"\0", b"").splitlines():
        text = line.decode(errors="replace").expandtabs()
        screen.verbatim(text, _PATCH_STYLES.get(text[:1], ""))
    return screen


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
