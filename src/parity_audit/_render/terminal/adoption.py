"""What `init` wrote, and what a person should look at."""

from parity_audit._budgets.budget import JudgedBudget
from parity_audit._commands.init.plan import Adoption
from parity_audit._core.files import shown
from parity_audit._core.words import budget_text, counted, gap_text, listed
from parity_audit._edit.registry_text import override_text
from parity_audit._registry.model import Registry, Side
from parity_audit._render.terminal.audit import Command
from parity_audit._render.terminal.findings import show_findings
from parity_audit._render.terminal.screen import Screen


def adoption_screen(plan: Adoption, command: Command) -> Screen:
    screen = Screen()
    if plan.audit:
        rows = [_side_row(side) for side in plan.audit.registry.sides.values()]
        rows += _own_files(plan.audit.registry, plan.added)
        screen.table(("side", "results", ""), rows, indent=0)
    for severity in ("error", "warning"):
        show_findings(screen, (f for f in plan.findings if f.severity == severity), everything=True)
    if plan.unexplained:
        screen.heading(f"Unexplained, graded C: look at each ({len(plan.unexplained):,})")
        for budget in plan.unexplained:
            _unexplained(screen, budget)
    screen.blank()
    files = " and ".join(shown(rewrite.path) for rewrite in plan.rewrites)
    modules = f" with {counted(len(plan.added), 'new module')}" if plan.added else ""
    screen.text(f"Wrote {files}{modules}." if files else "No module was added.", "bold")
    if plan.skipped:
        screen.text(
            f"Left out, for the errors above: {listed(plan.skipped)}. The audit "
            "fails on results that are in no module, so mend or remove those files, then run "
            f"`{command('init', '--update')}`."
        )
    if plan.failing:
        _how_to_pass(screen, plan)
    _next_step(screen, plan, command)
    return screen


def _side_row(side: Side) -> tuple[str, str, str]:
    part = side.read.select or side.read.sheet or side.read.model
    results = f"{side.results}, part {part}" if part else side.results
    if side.subject:
        return side.name, results, "subject"
    return side.name, results, "optional" if side.optional else ""


def _own_files(registry: Registry, modules: list[str]) -> list[tuple[str, str, str]]:
    return [
        (side.name, side.file(module), f"for {module}")
        for module in modules
        for side in registry.sides.values()
        if module in side.by_module and side.by_module[module].results != side.results
    ]


def _how_to_pass(screen: Screen, plan: Adoption) -> None:
    assert plan.audit, "only an audit fails"
    screen.text(
        f"The first audit will fail in {listed(plan.failing)}, as no budget can "
        "cover the errors above. Correct the results. If some rows are meant to differ or to be "
        "missing, leave them out in the registry, with the reason:"
    )
    override = {"rows": ["the row's name"], "ignore": "why it is not compared"}
    yaml_form = plan.audit.registry.document.untyped
    snippet = override_text(plan.failing[0], override, yaml_form=yaml_form)
    screen.verbatim(snippet.rstrip(), "cyan", indent=4)


def _next_step(screen: Screen, plan: Adoption, command: Command) -> None:
    if plan.pipeline:
        screen.next_step(command("baseline"))
    elif plan.failing:
        screen.next_step(command("explain", plan.failing[0]))
    elif plan.unexplained:
        worst = max(plan.unexplained, key=lambda each: each.observed or 0)
        screen.next_step(command("explain", worst.module))
    elif plan.added:
        screen.next_step(command("lock"))


def _unexplained(screen: Screen, judged: JudgedBudget) -> None:
    gap = f"a gap of {gap_text(judged.observed)}" if judged.worst else "no cell"
    text = f"{judged.module} {judged.label} = {budget_text(judged.budget.value)} over {gap}"
    screen.text(text, indent=2, hang=2)
    if judged.hint:
        screen.text(f"maybe  {judged.hint}", "dim", indent=4, hang=7)
