"""What one test file demands less of than it did, from its two versions alone."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from parity_audit._assertions.pairing import pair_sites
from parity_audit._assertions.settings import Setting, Version
from parity_audit._assertions.source.comments import NO_NOTES, Notes
from parity_audit._assertions.source.module import Module
from parity_audit._core.errors import ParityAuditError
from parity_audit._core.findings import Place
from parity_audit._core.words import budget_text
from parity_audit._registry.python_form import decode_python

_ROUNDING = 1 + 1e-12
_WIDEST_USUAL_DEFAULT = 1e-4


class Raised(NamedTuple):
    change: str
    place: Place
    note: str
    """The comment that accepts it."""
    reason: str | None
    """Set once a new comment has."""


class _Rise(NamedTuple):
    words: str
    previous: float


def loosened_in(file: str, old: bytes, new: bytes) -> list[Raised]:
    """`old` is empty for a new file. Only a fault in `new` is an error."""
    after = Version(Module(decode_python(Path(file), file, new)))
    try:
        before = Version(Module(decode_python(Path(file), file, old)))
    except ParityAuditError:
        return []
    found = [*_in_calls(file, before, after), *_in_settings(file, before, after)]
    return sorted(dict.fromkeys(found), key=lambda each: each.place.line)


def _in_calls(file: str, before: Version, after: Version) -> Iterator[Raised]:
    for old, new in pair_sites(before.sites, after.sites):
        place = Place(file, new.line)
        old_notes = old.notes if old else NO_NOTES
        yield from _bare_keep(place, old_notes, new.notes)
        # The wider the tolerance of a comparison that must fail, the stricter the test.
        if old and "negated" not in (old.role, new.role):
            olds, news = before.tolerances(old), after.tolerances(new)
            same_form = (old.form.name, old.form.formula) == (new.form.name, new.form.formula)
            rises = list(_rises(olds, news, same_form=same_form))
            yield from _with_note(place, rises, old_notes, new.notes)


def _rises(
    olds: dict[str, Setting], news: dict[str, Setting], *, same_form: bool
) -> Iterator[_Rise]:
    known = [each for each in olds.values() if each.value is not None]
    widest = max(known, key=lambda each: each.width, default=None)
    # Between forms, a relative tolerance and an absolute one can only be compared as numbers.
    by_kind = same_form or olds.keys() == news.keys()
    for kind, now in news.items():
        then = olds.get(kind) if by_kind else widest
        if then is None or (then.value is None and not then.text):
            yield from _added(now)
        elif (then.text, then.sources) != (now.text, now.sources) or not same_form:
            # Otherwise the call is as it was, and a moved value is reported where it is set.
            yield from _changed(then, now)


def _added(now: Setting) -> Iterator[_Rise]:
    """In place of a default that the source does not show, as torch's or a wrapper's."""
    if now.text and now.value is not None and now.width > _WIDEST_USUAL_DEFAULT:
        yield _Rise(f"{now.name}={budget_text(now.value)} added", 0.0)


def _changed(then: Setting, now: Setting) -> Iterator[_Rise]:
    if now.value is not None:
        yield from _compared(then, now)
    elif then.value is None:
        yield from _scaled(then, now)
    elif now.text and now.text != then.text:
        words = f"{now.name} changed from {budget_text(then.value)} to {now.text}"
        yield _Rise(f"{words}, whose value this file does not show", then.value)


def _compared(then: Setting, now: Setting) -> Iterator[_Rise]:
    if then.value is None or now.value is None or now.width <= then.width * _ROUNDING:
        return
    old, new = budget_text(then.value), budget_text(now.value)
    if then.name != now.name:
        yield _Rise(f"{then.name}={old} widened to {now.name}={new}", then.value)
    else:
        verb = "lowered" if now.counts_digits else "raised"
        yield _Rise(f"{now.name} {verb} from {old} to {new}", then.value)


def _scaled(then: Setting, now: Setting) -> Iterator[_Rise]:
    """`3 * se` to `5 * se`: neither value is known, but the unknowns are the same."""
    if then.unknowns != now.unknowns or then.factor is None or now.factor is None:
        return
    if now.factor < then.factor if now.counts_digits else now.factor > then.factor:
        yield _Rise(f"{now.name} widened from {then.text} to {now.text}", then.factor)


def _in_settings(file: str, before: Version, after: Version) -> Iterator[Raised]:
    """Constants, attributes, defaults of parameters, and columns of `parametrize`."""
    for key, news in after.settings.items():
        olds = before.settings.get(key) or before.inherited(key)
        for then, now in _paired_values(olds, news):
            place = Place(file, now.line)
            old_notes = then.notes if then else NO_NOTES
            yield from _bare_keep(place, old_notes, now.notes)
            if then:
                yield from _with_note(place, list(_changed(then, now)), old_notes, now.notes)


def _paired_values(
    olds: list[Setting], news: list[Setting]
) -> Iterator[tuple[Setting | None, Setting]]:
    """A name may be set in several places. Those that stayed as they were are paired first."""
    left = list(olds)
    changed = []
    for now in news:
        same = next((each for each in left if each.text == now.text), None)
        if same:
            left.remove(same)
            yield same._replace(value=now.value, width=now.width), now
        else:
            changed.append(now)
    by_width = sorted(left, key=lambda each: each.width, reverse=True)
    for now in sorted(changed, key=lambda each: each.width, reverse=True):
        yield (by_width.pop(0) if by_width else None), now


def _bare_keep(place: Place, old: Notes, new: Notes) -> Iterator[Raised]:
    if new.keep == "" and old.keep != "":
        yield Raised(f"{place}: `keep` has no reason", place, "# parity-audit: keep, <why>", None)


def _with_note(place: Place, rises: list[_Rise], old: Notes, new: Notes) -> Iterator[Raised]:
    """A comment that was already there was written for an earlier change."""
    if not rises:
        return
    previous = [each.previous for each in rises]
    fresh = (each for each in new.loosened if each not in old.loosened)
    reasons = (each.reason for each in fresh if each.reason and each.previous in previous)
    note = f"# parity-audit: loosened from {budget_text(previous[0])}, <why>"
    change = f"{place}: {' and '.join(each.words for each in rises)}"
    yield Raised(change, place, note, next(reasons, None))
