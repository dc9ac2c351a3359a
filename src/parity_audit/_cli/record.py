"""`record`."""

import sys
from typing import Annotated

import typer

from parity_audit._cli.shared import (
    Format,
    FormatOption,
    RegistryOption,
    command_line,
    print_remarks,
    print_result,
)
from parity_audit._core.errors import refusal


def record(
    command: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="-- COMMAND...", help="Any command that runs pytest.", show_default=False
        ),
    ] = None,
    name: Annotated[
        str | None,
        typer.Option(
            "--name",
            metavar="NAME",
            help="The recording's name; each platform or shard needs its own. Default: the "
            "system, processor and Python version.",
        ),
    ] = None,
    vary: Annotated[
        bool,
        typer.Option(
            "--vary",
            help="Run again on older CPU kernels and another thread count, to show which gaps are "
            "random or depend on the machine.",
        ),
    ] = False,
    registry: RegistryOption = None,
    form: FormatOption = Format.text,
) -> int:
    """Run your tests, and record the gap at each assertion.

    It sees numpy's assert_allclose, assert_almost_equal, allclose and isclose, pytest.approx,
    math.isclose, assertAlmostEqual, pandas' assert_frame_equal and assert_series_equal, torch's
    assert_close, `assert abs(a - b) < tol`, and wrappers of these. The tests need Python 3.11 or
    later, and nothing installed. Exit 1 if tests failed, and 2 if nothing was recorded.

    Example: parity-audit record -- pytest tests -n 4
    """
    from parity_audit._cli.watching import signals_as_interrupt
    from parity_audit._commands.record import record as run_record
    from parity_audit._render.json.record import record_json
    from parity_audit._render.terminal.record import record_screen

    if not command:
        raise refusal("no command was given", advice="Try: parity-audit record -- pytest tests")
    with signals_as_interrupt():
        result = run_record(
            registry,
            command,
            name=name,
            vary=vary,
            keep_stdout_clear=form == Format.json,
            announce=lambda words: print(f"\n{words}", file=sys.stderr, flush=True),
        )
    print_remarks(result.remarks)
    print_result(
        form, lambda: record_json(result), lambda: record_screen(result, command_line(registry))
    )
    return result.exit_code
