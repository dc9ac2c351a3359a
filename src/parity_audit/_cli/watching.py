"""What the user sees while scripts run, and how they are stopped."""

import contextlib
import itertools
import signal
import sys
from collections.abc import Iterator, Sequence

from parity_audit._commands.verify_repro.result import Run
from parity_audit._commands.verify_repro.schedule import Watcher
from parity_audit._core.system import stop_signals
from parity_audit._render.escape import visible


@contextlib.contextmanager
def signals_as_interrupt() -> Iterator[None]:
    """A cancelled CI job cleans up as Ctrl-C does, and a second Ctrl-C cannot cut that short."""
    heeded = [number for number in stop_signals() if signal.getsignal(number) != signal.SIG_IGN]

    def interrupt(*_: object) -> None:
        for number in heeded:
            signal.signal(number, lambda *_: None)
        raise KeyboardInterrupt

    before = {number: signal.signal(number, interrupt) for number in heeded}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextlib.contextmanager
def watching() -> Iterator[Watcher]:
    """A bar on a terminal, and a line for each run in a log."""
    if sys.stderr.isatty():
        with _bar() as watcher:
            yield watcher
        return
    numbers = itertools.count(1)

    def log(runs: Sequence[Run], total: int) -> None:
        for run in runs:
            _print_line(f"[{next(numbers)}/{total}] {run.label}: {run.status}")

    yield Watcher(log, _warn)


@contextlib.contextmanager
def _bar() -> Iterator[Watcher]:
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    console = Console(stderr=True, soft_wrap=True)
    with progress.Progress("Running", *columns, console=console, transient=True) as bar:
        task = bar.add_task("", total=None)

        def advance(runs: Sequence[Run], total: int) -> None:
            bar.update(task, total=total, advance=len(runs))

        yield Watcher(advance, _warn)


def _warn(sentence: str) -> None:
    _print_line(f"warning: {sentence}")


def _print_line(text: str) -> None:
    with contextlib.suppress(OSError):  # a closed terminal must not stop the cleaning up
        sys.stderr.write(f"{visible(text)}\n")
        sys.stderr.flush()
