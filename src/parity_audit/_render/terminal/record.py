"""What `record` kept, below the output of the tests."""

from parity_audit._commands.record import Recorded
from parity_audit._core.files import shown
from parity_audit._core.words import counted, listed
from parity_audit._render.terminal.audit import Command
from parity_audit._render.terminal.screen import Screen


def record_screen(result: Recorded, command: Command) -> Screen:
    screen = Screen()
    screen.verbatim("")
    if not result.written:
        screen.text(
            f"pytest stopped early, so the whole run in {shown(result.file)} was kept.", "bold"
        )
        return screen
    if result.new_paths:
        paths = listed(result.new_paths)
        screen.text(f"Wrote the test paths to {shown(result.registry)}: {paths}.")
    assertions = counted(len(result.entries), "assertion")
    calls = counted(result.calls, "call")
    screen.text(f"Recorded {assertions} ({calls}) in {shown(result.file)}.", "bold")
    _, *varied = result.recording.runs
    if varied:
        screen.text(f"Varied: {'; '.join(varied)}.", hang=2)
    if result.unmeasured:
        screen.text(f"The values of {counted(result.unmeasured, 'call')} could not be measured.")
    if not result.recording.complete:
        screen.text("pytest stopped early, so this is only a part of the suite.", "yellow")
    if result.tests_failed:
        screen.text("The tests failed. What a failing test ran is never tightened.", "yellow")
    screen.next_step(command("audit"))
    return screen
