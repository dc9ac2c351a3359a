"""The summary's lines about assertions."""

from collections.abc import Iterator

from parity_audit._commands.audit_result import Audit
from parity_audit._core.words import counted, listed, series
from parity_audit._render.phrases import counts_text

_FAR_TOO_LOOSE = 1_000


def verdict(audit: Audit) -> str:
    counts = audit.summary["assertions"]
    total = f"Of {counted(len(audit.assertions), 'assertion')} (the tolerances written in tests)"
    parts = []
    if counts["vacuous"]:
        parts.append(f"{counts['vacuous']:,} cannot catch a wrong answer")
    if counts["loose"]:
        parts.append(f"{counts['loose']:,} can be tightened")
    if counts["unrun"]:
        parts.append(f"{counted(counts['unrun'], 'has', 'have')} not been recorded")
    if not parts:
        return f"{total}, none was found to be too loose."
    return f"{total}, {series(parts)}."


def coverage(audit: Audit) -> Iterator[str]:
    if isinstance(audit.tests, str):
        return
    files = counted(len({each.place.file for each in audit.assertions}), "test file")
    yield f"Assertions in {files}: {counts_text(audit.summary['assertions'])}."
    platforms = audit.tests.platforms
    if platforms:
        yield f"Their gaps are the worst that were recorded on {listed(platforms)}."
    else:
        yield "No run of the tests has been recorded, so only their source was judged."
    if audit.tests.unmeasured:
        yield f"The values of {counted(audit.tests.unmeasured, 'call')} could not be measured."


def slips(audit: Audit) -> Iterator[str]:
    counts = audit.summary["assertions"]
    if counts["vacuous"]:
        yield f"A wrong answer at {counted(counts['vacuous'], 'assertion')} that cannot catch one."
    shares = [each.share or 0 for each in audit.assertions if each.status == "loose"]
    far = sum(share < 1 / _FAR_TOO_LOOSE for share in shares)
    if far:
        loose = counted(far, "loose assertion")
        yield f"An error of over {_FAR_TOO_LOOSE:,} times the recorded gap, at {loose}."
    elif counts["unrun"] < len(audit.assertions):
        yield "An error within the tolerance of its assertion."
    kept = sum(each.kept for each in audit.assertions)
    if kept:
        yield f"A loose tolerance in {counted(kept, 'assertion')} that a keep comment silences."
    unjudged = counts["unrun"] + counts["excluded"] + counts["unsteady"]
    if unjudged:
        among = counted(unjudged, "assertion")
        yield f"A loose tolerance in {among} with no steady, passing run on record."
    yield "A comparison in a form that is not recognised, and whatever no test compares."
