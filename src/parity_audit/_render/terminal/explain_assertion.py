"""One assertion: its worst element, the test and the platform that gave it, and what follows."""

from parity_audit._assertions.result import AuditedTests, JudgedAssertion
from parity_audit._commands.explain_assertion import AssertionExplanation
from parity_audit._core.words import counted, gap_text, value_text
from parity_audit._recorder.handover import Machine
from parity_audit._render.terminal.screen import Screen

_LABEL_WIDTH = 11


def assertion_screen(result: AssertionExplanation) -> Screen:
    screen = Screen()
    for judged in result.assertions:
        screen.heading(f"{judged.place}: {judged.status}")
        screen.verbatim(judged.source, "cyan", indent=2)
        screen.blank()
        for label, text in _facts(judged, result.tests).items():
            if text and label == "test":  # one long word, to copy
                screen.verbatim(f"{label:{_LABEL_WIDTH}}{text}", indent=2)
            elif text:
                screen.text(f"{label:{_LABEL_WIDTH}}{text}", indent=2, hang=_LABEL_WIDTH)
    return screen


def _facts(judged: JudgedAssertion, tests: AuditedTests) -> dict[str, str | None]:
    evidence = judged.evidence
    facts = {"why": judged.why, "maybe": judged.hint, "tolerance": judged.tolerance_text}
    reading = evidence.worst
    if reading:
        over = f"{counted(evidence.calls, 'call')} in {counted(evidence.tests, 'test')}"
        facts["share"] = f"{gap_text(reading.share)} of what it allows, at worst, over {over}"
    if reading and reading.measured.worst:
        worst = reading.measured.worst
        where = f" at {worst.index}" if worst.index else ""
        values = f"{_number(worst.actual)} against {_number(worst.expected)}"
        facts["worst"] = f"{values}{where}, a gap of {gap_text(worst.gap)}"
        facts["test"] = worst.test or "none: it ran at import"
        machine = tests.recordings[reading.platform].platform
        facts["platform"] = f"{reading.platform} ({_machine_text(machine)})"
    shares = evidence.share_by_platform
    if len(shares) > 1:
        facts["shares"] = ", ".join(f"{name} {gap_text(share)}" for name, share in shares.items())
    return facts | {"proposed": judged.proposal_text, "held back": judged.held}


def _number(value: float | str) -> str:
    return value if isinstance(value, str) else value_text(value)


def _machine_text(machine: Machine) -> str:
    packages = (f"{name} {version}" for name, version in machine.packages.items())
    parts = [f"Python {machine.python}", *packages, machine.blas]
    return ", ".join(filter(None, parts))
