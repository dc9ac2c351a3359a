"""The report of `verify-repro`, as Markdown."""

from collections.abc import Iterator

from parity_audit._commands.verify_repro.drift import Parameter
from parity_audit._commands.verify_repro.result import Run, Verification
from parity_audit._core.system import join_command
from parity_audit._core.words import (
    budget_text,
    counted,
    differing_texts,
    gap_text,
)
from parity_audit._render.markdown import (
    Block,
    Bullets,
    Grid,
    Heading,
    Paragraph,
    Verbatim,
    to_markdown,
)
from parity_audit._render.phrases import brief
from parity_audit._render.sentences import sentence
from parity_audit._render.sentences.coverage import coverage_text
from parity_audit._render.sentences.runs import (
    is_conclusion,
    rule_text,
    run_causes,
    run_message,
    run_remarks,
    then_and_now,
)

_MOST_ROWS = 1_000
"""Of one quantity in one file."""


def verification_markdown(result: Verification) -> str:
    return to_markdown(_verification(result))


def _verification(result: Verification) -> Iterator[Block]:
    held_to = f"the committed files, within {budget_text(result.repro)} of max(1, |committed|)"
    if result.baseline:
        held_to = f"the baseline of {result.baseline.date}"
    yield Heading("Pipeline verification", 1)
    yield Bullets(
        [
            f"Date: {result.date}",
            f"Status: {result.status.upper()}",
            *(f"Parameters {word}: {count:,}" for word, count in result.counts.items()),
            f"Numbers: {coverage_text(result.coverage)}",
            f"Compared with: {held_to}",
            *(f"Not run: {words}" for words in result.left_out),
        ]
    )
    yield Heading("Runs")
    yield _overview(result.runs) if result.runs else Paragraph("Nothing was run.")
    for run in result.runs:
        if run.status != "skipped":
            yield from _run(run)
    yield Heading("Environment")
    yield _environment(result)


def _overview(runs: list[Run]) -> Grid:
    numeric = ("Checked", "Failed")
    rows = [
        (run.label, run.status, f"{run.checked:,}", f"{run.failed:,}", _note(run)) for run in runs
    ]
    return Grid(("Run", "Status", *numeric, "Note"), rows, numeric)


def _environment(result: Verification) -> Grid:
    sides: dict[tuple[str, str], dict[str, None]] = {}
    for run in result.runs:
        for item in run.versions.items():
            sides.setdefault(item, {})[run.side] = None
    versions = [(name, version, ", ".join(used)) for (name, version), used in sides.items()]
    machine = [(name, value, "") for name, value in result.machine.items()]
    return Grid(("Item", "Value", "Side"), machine + versions)


def _note(run: Run) -> str:
    repro = run.own_repro
    own = f"Own tolerance of {budget_text(repro.value)}: {repro.reason}" if repro else ""
    return f"{run_message(run)} {own}".strip()


def _run(run: Run) -> Iterator[Block]:
    yield Heading(f"{run.label}: {run.status}")
    yield Paragraph(f"Command: {join_command(run.command)}")
    notes = [f"First step that diverged: {run.first_diverged}"] if run.first_diverged else []
    notes += [f"Possible cause: {cause}" for cause in run_causes(run)]
    notes += [f"Warning: {sentence(warning)}" for warning in run.warnings]
    notes += run_remarks(run)
    if notes:
        yield Bullets(notes)
    if run.steps:
        steps = [(name, "PASS" if agrees else "FAIL") for name, agrees in run.steps.items()]
        yield Grid(("Step", "Status"), steps)
    listed = run.parameters(passed=False, most=_MOST_ROWS)
    listed += run.parameters(passed=True, most=_MOST_ROWS)
    if listed:
        numeric = ("Baseline", "Current", "Difference")
        rows = [_parameter(run, each) for each in listed]
        yield Grid(("Parameter", *numeric, "Tolerance", "Status"), rows, numeric)
    rest = run.checked - len(listed)
    if rest:
        yield Paragraph(f"{counted(rest, 'further parameter')} with smaller differences not shown.")
    if run.log and run.status != "drift":
        yield Paragraph("The end of its log:")
        yield Verbatim(run.log)


def _parameter(run: Run, each: Parameter) -> tuple[str, ...]:
    gap = "" if each.gap is None else gap_text(each.gap)
    status = "PASS" if each.passed else "FAIL"
    return parameter_name(run, each), *parameter_values(each, 15), gap, rule_text(each), status


def parameter_name(run: Run, each: Parameter) -> str:
    """With its file's name, unless that or its model's already tells it apart."""
    tables = {file.name: file.pair.subject for file in run.files}
    table = tables.pop(each.file)
    rival = any(set(table.models) & set(other.models) for other in tables.values())
    told_apart = not tables or (table.models and not rival)
    name = each.name if told_apart else f"{each.file}/{each.name}"
    return name if table.by_path else f"{name} {each.quantity}"


def parameter_values(each: Parameter, digits: int) -> tuple[str, str]:
    recorded, current = then_and_now(each)
    if is_conclusion(each):
        return str(recorded), str(current)
    if isinstance(recorded, float) and isinstance(current, float) and not each.passed:
        return differing_texts(recorded, current)
    return brief(recorded, digits), brief(current, digits)
