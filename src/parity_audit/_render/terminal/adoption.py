"""What `init` wrote, and what a person should look at."""

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._commands.init.plan import Adoption
from parity_audit._core.files import shown
from parity_audit._core.words import budget_text, counted, gap_text, listed
from parity_audit._render.terminal.audit import Command
from parity_audit._render.terminal.findings import show_findings
from parity_audit._render.terminal.screen import Screen


def adoption_screen(plan: Adoption, command: Command) -> Screen:
    screen = Screen()
    if plan.audit:
        rows = [
            (side.name, side.results, "subject" if side.subject else "optional" * side.optional)
            for side in plan.audit.registry.sides.values()
        ]
        screen.table(("side", "results", ""), rows, indent=0)
    for severity in ("error", "warning"):
        show_findings(screen, (f for f in plan.findings if f.severity == severity), everything=True)
    if plan.unexplained:
        screen.heading(f"Unexplained, graded C: look at each ({len(plan.unexplained):,})")
        for budget in plan.unexplained:
            _unexplained(screen, budget)
    screen.blank()
    if skipped := list(dict.fromkeys(each.module or "" for each in plan.left_out)):
        screen.text(f"Left out, for the errors above: {listed(skipped, len(skipped))}.")
    files = " and ".join(shown(rewrite.path) for rewrite in plan.rewrites)
    modules = f" with {counted(len(plan.added), 'new module')}" if plan.added else ""
    screen.text(f"Wrote {files}{modules}." if files else "No module was added.", "bold")
    if plan.pipeline:
        screen.next_step(command("baseline"))
    elif plan.unexplained:
        worst = max(plan.unexplained, key=lambda each: each.observed or 0)
        screen.next_step(command("explain", worst.module))
    elif plan.added:
        screen.next_step(command("lock"))
    return screen


def _unexplained(screen: Screen, judged: JudgedBudget) -> None:
    gap = f"a gap of {gap_text(judged.observed)}" if judged.worst else "no cell"
    text = f"{judged.module} {judged.label} = {budget_text(judged.budget.value)} over {gap}"
    screen.text(text, indent=2, hang=2)
    if judged.hint:
        screen.text(f"maybe  {judged.hint}", "dim", indent=4, hang=7)
