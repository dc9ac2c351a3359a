"""`verify-repro` and `baseline`."""

import math
import re
import sys
from typing import Annotated

import typer

from parity_audit._cli.shared import (
    AllOption,
    Format,
    FormatOption,
    ModulesArgument,
    RegistryOption,
    TableFormat,
    TableFormatOption,
    command_line,
    print_json,
    print_remarks,
    print_result,
)
from parity_audit._core.errors import refusal
from parity_audit._core.files import apply_rewrites, shown, write_atomically

_SHARD = re.compile(r"(\d{1,9})/(\d{1,9})")  # 2/4


def verify_repro(
    modules: ModulesArgument = None,
    registry: RegistryOption = None,
    side: Annotated[
        list[str] | None,
        typer.Option("--side", metavar="SIDE", help="Only this side, such as R. Repeatable."),
    ] = None,
    against_baseline: Annotated[
        bool, typer.Option("--baseline", help="Compare with what `baseline` recorded.")
    ] = False,
    jobs: Annotated[
        int, typer.Option("--jobs", "-j", metavar="N", min=1, help="Run this many at once.")
    ] = 1,
    timeout: Annotated[
        float | None, typer.Option(metavar="S", help="Stop a script after this many seconds.")
    ] = None,
    shard: Annotated[
        str, typer.Option(metavar="I/N", help="Split the work in N parts, and do part I.")
    ] = "1/1",
    twice: Annotated[
        bool, typer.Option("--twice", help="Run each script twice, to find a missing seed.")
    ] = False,
    allow_partial: Annotated[
        bool, typer.Option("--allow-partial", help="Exit 0 even if a program is not installed.")
    ] = False,
    report: Annotated[
        bool, typer.Option("--report", help="Write quality_reports/pipeline_verification.md.")
    ] = False,
    everything: AllOption = False,
    form: TableFormatOption = TableFormat.text,
) -> int:
    """Run your scripts again, and compare what they write.

    The commands are those under `run` in the registry. Their results are compared with the files
    that you have, or with the baseline. Scripts write to a temporary folder, so your own files
    stay as they are.

    Example: parity-audit verify-repro --side R --jobs 2
    """
    from parity_audit._cli.watching import signals_as_interrupt, watching
    from parity_audit._commands.verify_repro.schedule import Settings, verify
    from parity_audit._evidence.outputs import report_file
    from parity_audit._registry.discover import open_registry
    from parity_audit._render.json.rerun import verification_json
    from parity_audit._render.report.verification import verification_markdown
    from parity_audit._render.sentences.runs import verification_remarks
    from parity_audit._render.terminal.rerun import verification_screen
    from parity_audit._run.jobs import Selection

    if timeout is not None and not 0 < timeout < math.inf:
        raise refusal(f"--timeout is {timeout:g}", advice="Give a number of seconds above 0.")
    selection = Selection(modules or (), side or (), _shard(shard))
    settings = Settings(
        selection,
        against_baseline=against_baseline,
        jobs=jobs,
        timeout=timeout,
        twice=twice,
        allow_partial=allow_partial,
        ask_versions=report or form == TableFormat.markdown,
    )
    opened = open_registry(registry)
    with signals_as_interrupt(), watching() as watcher:
        result = verify(opened, settings, watcher)
    remarks = verification_remarks(result)
    if report:
        write_atomically(report_file(opened), verification_markdown(result).encode())
        remarks.insert(0, f"wrote {shown(report_file(opened))}")
    print_remarks(remarks, everything=everything)
    if form == TableFormat.json:
        print_json(verification_json(result, everything=everything))
    elif form == TableFormat.markdown:
        sys.stdout.buffer.write(verification_markdown(result).encode())
    else:
        verification_screen(result, everything=everything).print()
    return result.exit_code


def _shard(text: str) -> tuple[int, int]:
    found = _SHARD.fullmatch(text.strip())
    if found:
        index, count = map(int, found.groups())
        if 1 <= index <= count:
            return index, count
    raise refusal(f'--shard is "{text}"', advice="Write it like 2/4, counting from 1.")


def baseline(
    registry: RegistryOption = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a baseline that exists.")] = False,
    check: Annotated[
        bool, typer.Option("--check", help="Change nothing; exit 1 if the outputs differ from it.")
    ] = False,
    everything: AllOption = False,
    form: FormatOption = Format.text,
) -> int:
    """Record today's outputs, before you change the code.

    Name the outputs with `init --pipeline`, and run your code so that they exist. This command
    only reads them. After your change, `verify-repro --baseline` runs the code and compares.

    Example: parity-audit baseline
    """
    from parity_audit._commands.baseline import plan_baseline
    from parity_audit._commands.verify_repro.schedule import check_outputs
    from parity_audit._registry.discover import open_registry
    from parity_audit._render.json.baseline import baseline_json
    from parity_audit._render.json.rerun import verification_json
    from parity_audit._render.report.baseline import baseline_markdown
    from parity_audit._render.sentences.runs import verification_remarks
    from parity_audit._render.terminal.rerun import baseline_screen, verification_screen

    if check:
        result = check_outputs(open_registry(registry))
        print_remarks(verification_remarks(result), everything=everything)
        print_result(
            form,
            lambda: verification_json(result, everything=everything),
            lambda: verification_screen(result, everything=everything),
        )
        return result.exit_code
    plan = plan_baseline(open_registry(registry), baseline_markdown, force=force)
    apply_rewrites(plan.rewrites)
    print_remarks(plan.remarks, everything=True)
    print_result(
        form, lambda: baseline_json(plan), lambda: baseline_screen(plan, command_line(registry))
    )
    return 0
