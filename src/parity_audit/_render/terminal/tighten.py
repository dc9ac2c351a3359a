"""What `tighten` changed, or would change."""

from collections import Counter
from typing import TYPE_CHECKING

from parity_audit._commands.tighten import Change, Tightening
from parity_audit._core.files import shown
from parity_audit._core.system import join_command
from parity_audit._core.words import budget_text, counted, gap_text, series
from parity_audit._edit.diff import where_to_apply
from parity_audit._render.markdown import Block, Bullets, Grid, Paragraph, to_markdown
from parity_audit._render.phrases import observed_text
from parity_audit._render.terminal.audit import Command, relock_step
from parity_audit._render.terminal.findings import show_findings
from parity_audit._render.terminal.screen import Screen

if TYPE_CHECKING:
    from parity_audit._assertions.changes import AssertionChange, AssertionPlan

_BUDGET_HEADER = ("module", "metric", "old", "observed", "new")
_TEST_HEADER = ("tolerance", "old", "observed", "new", "place")
_REREAD = "Re-read these reasons, since their values moved"
_MOST_TEST_ROWS = 20
_MOST_FILES_NAMED = 3
_PATCH_STYLES = {"+": "green", "-": "red", "@": "cyan", "d": "bold"}


def _budget_row(change: Change) -> tuple[str, ...]:
    judged = change.judged
    old, new = budget_text(judged.budget.value), budget_text(change.new)
    return judged.module, judged.label, old, observed_text(judged), new


def _test_row(change: "AssertionChange") -> tuple[str, ...]:
    old, new = budget_text(change.old), budget_text(change.new)
    return change.name, old, gap_text(change.observed), new, str(change.place)


def _rereads(plan: Tightening) -> list[str]:
    return [
        f'{each.judged.module} {each.judged.label}: "{each.judged.budget.reason}"'
        for each in plan.changes
        if each.judged.budget.reason
    ]


def obstacles_screen(plan: Tightening, command: Command) -> Screen:
    screen = Screen()
    show_findings(screen, plan.obstacles, everything=False)
    if plan.refused:
        screen.heading("Nothing is tightened while the lock is stale.", style="")
        screen.next_step(relock_step(command))
    elif any(each.module for each in plan.obstacles):
        words = "Those modules are left as they are, since their evidence is incomplete."
        screen.heading(words, style="")
    return screen


def tighten_screen(plan: Tightening, command: Command, *, written: bool) -> Screen:
    screen = Screen()
    if plan.changes:
        screen.table(_BUDGET_HEADER, [_budget_row(change) for change in plan.changes], indent=0)
    rereads = _rereads(plan)
    if rereads:
        screen.heading(_REREAD)
    for line in rereads:
        screen.text(line, indent=2, hang=2)
    _test_table(screen, plan.test_changes)
    screen.blank()
    if not plan.refused:
        screen.text(_summary(plan, written=written), "bold")
    if plan.over:
        screen.text(f"{counted(plan.over, 'exceeded budget')} left alone.")
    if plan.in_tests:
        _left_in_tests(screen, plan.in_tests, command)
    _next_step(screen, plan, command, written=written)
    return screen


def _test_table(screen: Screen, changes: list["AssertionChange"]) -> None:
    if not changes:
        return
    screen.blank()
    if len(changes) <= _MOST_TEST_ROWS:
        screen.table(_TEST_HEADER, [_test_row(each) for each in changes], indent=0)
        return
    by_file = Counter(each.place.file for each in changes)
    rows = [(f"{count:,}", file) for file, count in by_file.most_common(_MOST_TEST_ROWS)]
    screen.table(("changes", "file"), rows, indent=0)
    screen.text("(--format markdown lists each change)", "dim")


def _summary(plan: Tightening, *, written: bool) -> str:
    counts = {"budget": len(plan.changes), "tolerance": len(plan.test_changes)}
    things = [counted(count, noun) for noun, count in counts.items() if count]
    if not things:
        return "Nothing to tighten."
    files = series([shown(rewrite.path) for rewrite in plan.rewrites])
    if len(plan.rewrites) > _MOST_FILES_NAMED:
        files = counted(len(plan.rewrites), "file")
    return f"{'Tightened' if written else 'Would tighten'} {series(things)} in {files}."


def _left_in_tests(screen: Screen, plan: "AssertionPlan", command: Command) -> None:
    if plan.for_at_call:
        count = counted(len(plan.for_at_call), "more assertion")
        words = f"{count} can be tightened with --at-call, which writes the value in place of"
        screen.text(f"{words} a constant, an expression or a default.", hang=2)
    if plan.by_hand:
        first = plan.by_hand[0]
        count = counted(len(plan.by_hand), "assertion")
        words = f"{count} must be tightened by hand, since no one number would do at the call"
        screen.text(f"{words}: see `{command('explain', str(first.place))}`.", hang=2)
    if plan.held:
        first = plan.held[0]
        count = counted(len(plan.held), "assertion")
        screen.text(f"{count} held back, such as {first.place}: {first.held}.", hang=2)
    if plan.is_unrecorded:
        screen.text(f"The tests have no recording yet: {command('record')} -- pytest", hang=2)
    elif plan.changes and plan.rests_on_one_run:
        screen.verbatim(
            "This rests on one run: `record --vary` would show random or CPU-dependent gaps."
        )


def _next_step(screen: Screen, plan: Tightening, command: Command, *, written: bool) -> None:
    if plan.rewrites and not written:
        folder = where_to_apply(plan.rewrites)
        if folder:
            apply = join_command(["git", "-C", shown(folder), "apply"])
            screen.text(f"Apply this patch from {shown(folder)}, as in `... | {apply}`.")
        flags = ["--at-call"] if plan.at_call else []
        screen.next_step(command("tighten", *flags, *plan.names))
    elif plan.over:
        screen.next_step(command("audit", *plan.names))
    elif plan.test_changes:
        screen.next_step("run your tests, and commit")


def tighten_markdown(plan: Tightening) -> str:
    if plan.refused:
        return "Nothing was tightened: the lock is stale.\n"
    if not plan.rewrites:
        return "Nothing to tighten.\n"
    tables = {
        _BUDGET_HEADER: [_budget_row(change) for change in plan.changes],
        _TEST_HEADER: [_test_row(change) for change in plan.test_changes],
    }
    blocks: list[Block] = []
    for words, rows in tables.items():
        header = [word.title() for word in words]
        if rows:
            blocks.append(Grid(header, rows, numeric=("Old", "Observed", "New")))
    rereads = _rereads(plan)
    if rereads:
        blocks += [Paragraph(f"{_REREAD}:"), Bullets(rereads)]
    return to_markdown(blocks)


def patch_screen(patch: bytes) -> Screen:
    screen = Screen()
    for line in patch.replace(b"\0", b"").splitlines():
        text = line.decode(errors="replace").expandtabs()
        screen.verbatim(text, _PATCH_STYLES.get(text[:1], ""))
    return screen
