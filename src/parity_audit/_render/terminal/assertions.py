"""Tolerances in tests: what cannot fail, then the loosest, on one screen."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from parity_audit._core.words import counted, gap_text, listed
from parity_audit._render.phrases import TITLES
from parity_audit._render.terminal.screen import Screen

if TYPE_CHECKING:
    from parity_audit._assertions.result import AuditedTests, JudgedAssertion, Status

_MOST_LISTED = 7
_LEAST_LOOSE = 3
_LISTED_ONLY: dict["Status", str] = {
    "fragile": "Fragile: another platform may break them",
    "unsteady": "Unsteady: their gaps differ between runs, so they are never tightened",
    "excluded": "Excluded: they failed, are meant to, or ran in a failing test",
}


def show_assertions(screen: Screen, tests: "AuditedTests", *, everything: bool) -> None:
    vacuous = [each for each in tests.needing_attention if each.status == "vacuous"]
    loose = [each for each in tests.needing_attention if each.status == "loose"]
    most_vacuous = _MOST_LISTED - min(len(loose), _LEAST_LOOSE)
    most_loose = _MOST_LISTED - min(len(vacuous), most_vacuous)
    _section(screen, TITLES["assertion_vacuous"], vacuous, None if everything else most_vacuous)
    _section(screen, TITLES["assertion_loose"], loose, None if everything else most_loose)
    if everything:
        for status, title in _LISTED_ONLY.items():
            _section(screen, title, tests.with_status(status), None, "bold")
        _the_others(screen, [*tests.with_status("unrun"), *tests.with_status("ok")])
    else:
        _places_only(screen, tests)
    _sources(screen, tests)


def _section(
    screen: Screen,
    title: str,
    group: Sequence["JudgedAssertion"],
    most: int | None,
    style: str = "bold yellow",
) -> None:
    if not group:
        return
    screen.heading(f"{title} ({len(group):,})", style)
    for judged in group[:most]:
        _one(screen, judged, whole=most is None)
    if most is not None and len(group) > most:
        screen.text(f"and {len(group) - most:,} more (--all lists them)", "dim", indent=2)


def _one(screen: Screen, judged: "JudgedAssertion", *, whole: bool) -> None:
    screen.verbatim(str(judged.place), "bold", indent=2)
    source = judged.source if whole else _shortened(judged.source, screen.width - 4)
    screen.verbatim(source, "cyan", indent=4)
    screen.text(judged.verdict_text, indent=4, hang=2)


def _shortened(source: str, width: int) -> str:
    """From the middle, since the tolerances stand at the end."""
    if len(source) <= width:
        return source
    tail = width // 2
    return f"{source[: width - tail - 3]}...{source[-tail:]}"


def _places_only(screen: Screen, tests: "AuditedTests") -> None:
    groups = {status: tests.with_status(status) for status in _LISTED_ONLY}
    if any(groups.values()):
        screen.heading("Left as they are")
    for status, group in groups.items():
        if group:
            places = listed((str(each.place) for each in group), len(group), most=1)
            screen.text(f"{status}: {places}", indent=2, hang=2)


def _the_others(screen: Screen, group: Sequence["JudgedAssertion"]) -> None:
    if not group:
        return
    screen.heading(f"The other assertions ({len(group):,})")
    rows = [
        (str(each.place), each.tolerance_text, gap_text(each.share), each.status, each.why or "")
        for each in group
    ]
    screen.table(("place", "tolerance", "share", "status", ""), rows)


def _sources(screen: Screen, tests: "AuditedTests") -> None:
    if not tests.assertions:
        return
    screen.blank()
    if not tests.platforms:
        screen.text("Nothing is recorded yet, so this is what the source alone shows.")
        return
    screen.text(f"Recorded on {listed(tests.platforms, most=6)}.", hang=2)
    if tests.in_unrecorded_files:
        screen.text(f"{tests.in_unrecorded_files:,} of the unrun are in files that were not run.")
    if tests.unmeasured:
        screen.text(f"The values of {counted(tests.unmeasured, 'call')} could not be measured.")
