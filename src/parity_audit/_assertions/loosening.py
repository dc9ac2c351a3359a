"""What one test file demands less of than it did, from its two versions alone."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from parity_audit._assertions.pairing import pair_sites
from parity_audit._assertions.settings import Setting, Version
from parity_audit._assertions.source.comments import NO_NOTES, Notes
from parity_audit._assertions.source.module import Module
from parity_audit._assertions.source.site import Site
from parity_audit._core.errors import ParityAuditError
from parity_audit._core.findings import Place
from parity_audit._core.words import budget_text
from parity_audit._registry.python_form import decode_python

_ROUNDING = 1 + 1e-12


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
            rises = list(_rises(before, old, after, new))
            yield from _with_note(place, rises, old_notes, new.notes)


def _rises(before: Version, old: Site, after: Version, new: Site) -> Iterator[_Rise]:
    olds, news = before.tolerances(old), after.tolerances(new)
    if olds.keys() != news.keys():
        # Another form. A relative tolerance and an absolute one can only be compared as numbers.
        known = [each for each in olds.values() if each.value is not None]
        widest = max(known, key=lambda each: each.width, default=None)
        for kind, now in news.items():
            then = olds.get(kind) if len(olds) > 1 and len(news) > 1 else widest
            if then and now.value is not None:
                yield from _compared(then, now)
        return
    for kind, now in news.items():
        then = olds[kind]
        if then.text == now.text and then.sources == now.sources and then.default == now.default:
            continue  # if its value moved, that is reported where the value is set
        if then.value is not None and now.value is None and now.text:
            words = f"{now.name} changed from {budget_text(then.value)} to {now.text}"
            yield _Rise(f"{words}, whose value this file does not show", then.value)
        elif then.value is None and now.value is None:
            yield from _scaled(then, now)
        else:
            yield from _compared(then, now)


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
                rises = _compared(then, now) if now.value is not None else _scaled(then, now)
                yield from _with_note(place, list(rises), old_notes, now.notes)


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
