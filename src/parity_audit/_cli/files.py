"""`compare` and `show`, which need no registry."""

import math
from pathlib import Path
from typing import Annotated

import typer

from parity_audit._cli.reading import ReadingFlags, with_reading_flags
from parity_audit._cli.shared import (
    AllOption,
    Format,
    FormatOption,
    StrictOption,
    print_remarks,
    print_result,
    progress,
)
from parity_audit._core.errors import refusal

DEFAULT_RELATIVE = 1e-6

SidesOption = Annotated[
    Path | None,
    typer.Option(
        "--registry",
        metavar="PATH",
        help="Read the files with the settings that this registry has for them.",
        show_default=False,
    ),
]


@with_reading_flags
def compare(
    subject: Annotated[Path, typer.Argument(metavar="SUBJECT", help="Your file or folder.")],
    reference: Annotated[
        Path,
        typer.Argument(metavar="REFERENCE", help="The file or folder that it should agree with."),
    ],
    relative: Annotated[
        float | None,
        typer.Option("--rel", metavar="X", help="The relative tolerance. Default: 1e-6."),
    ] = None,
    absolute: Annotated[
        float | None,
        typer.Option(
            "--abs",
            metavar="X",
            help="An absolute tolerance. With --rel too, meeting one is enough.",
        ),
    ] = None,
    ignore: Annotated[
        list[str] | None,
        typer.Option(metavar="PATTERN", help='Leave out rows, such as "time*". Repeatable.'),
    ] = None,
    allow_missing: Annotated[
        bool, typer.Option("--allow-missing", help="Do not fail on what your file lacks.")
    ] = False,
    strict: StrictOption = False,
    *,
    reading: ReadingFlags,
    registry: SidesOption = None,
    everything: AllOption = False,
    form: FormatOption = Format.text,
) -> int:
    """Compare two results files, or two folders of them.

    It needs no set-up, and the files may be of different kinds. Rows are matched by name. Sample
    sizes must be equal, and a printed number must agree to its last digit.

    Example: parity-audit compare ours.csv theirs.tex --model "(3)"
    """
    from parity_audit._commands.compare import CompareSettings, run_compare
    from parity_audit._render.json.compare import compare_json
    from parity_audit._render.sentences.remarks import all_comparison_remarks
    from parity_audit._render.terminal.compare import compare_screen
    from parity_audit._rules.choose import Tolerance

    for flag, value in (("--rel", relative), ("--abs", absolute)):
        if value is not None and not 0 <= value < math.inf:
            raise refusal(f"{flag} is {value}", advice="Give a finite number that is not negative.")
    if relative is None and absolute is None:
        relative = DEFAULT_RELATIVE
    settings = CompareSettings(
        Tolerance(relative, absolute, tuple(ignore or ()), allow_missing),
        reading.reader(registry),
        strict,
    )
    result = run_compare(subject, reference, settings, progress)
    print_remarks(all_comparison_remarks(result), everything=everything)
    print_result(
        form,
        lambda: compare_json(result, everything=everything),
        lambda: compare_screen(result, everything=everything),
    )
    return result.exit_code


@with_reading_flags
def show(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A results file in any form.")],
    *,
    reading: ReadingFlags,
    registry: SidesOption = None,
    everything: AllOption = False,
    form: FormatOption = Format.text,
) -> int:
    """Print what is read from a results file, and how.

    Example: parity-audit show table.tex
    """
    from parity_audit._commands.show import Reading
    from parity_audit._render.json.show import show_json
    from parity_audit._render.terminal.show import show_screen

    reader = reading.reader(registry)
    result = Reading(reader.read(file))
    reader.check_flags()
    print_result(
        form, lambda: show_json(result), lambda: show_screen(result, everything=everything)
    )
    return 0
