"""What the text around a table says about its parentheses and stars."""

import re
from collections.abc import Iterable

from parity_audit._read.cells import tidy

UNKNOWN = "unknown"

_SUBJECTS = {
    "se": r"standard[ -]errors?|std\.? ?err\w*|\bs\.?e\.?s?\b",
    "t": r"\b[tz][ -]?(?:stat\w*|values?|ratios?|scores?)",
    "p": r"\bp[ -]?val\w*",
    "sd": r"standard deviations?|std\.? ?dev\w*|\bsds?\b",
    "ci": r"(?:confidence|credible) intervals?|\bcis?\b",
}
_SUBJECT = re.compile("|".join(f"(?P<{key}>{words})" for key, words in _SUBJECTS.items()))
_PLACE = re.compile(r"parenthes[ie]s|(?:round |square )?brackets|braces")
_CLAUSE_END = re.compile(r";|\n|(?<=\w{4})\. |(?<=\))\. ")
_SHORTHAND = re.compile(r"(?:\bb|β|coef\w*\.?|est\w*\.?|\bmean) ?([(\[])([^()\[\]]+)[)\]]")
_LEVEL = r"(\d*[.,]?\d+) ?(%|percent)?"
_STARS_THEN_LEVEL = re.compile(
    rf"(\*+)(?:[:=,]? ?p(?:[ -]?value)? ?<=?|'|:| ?(?:\w+ )?significan\w+ at(?: the)?) ?{_LEVEL}"
)
_STARS_THEN_LEVELS = re.compile(r"(\*+),? (\*+),? (?:and )?(\*+) ([^*]+)")


def aside_meanings(prose: Iterable[str]) -> dict[str, str]:
    """By opening bracket, the quantity that the notes place there."""
    text = "\n".join(map(tidy, prose)).lower()
    meanings: dict[str, str] = {}
    for clause in _CLAUSE_END.split(text):
        start = 0
        for place in _PLACE.finditer(clause):
            # The first subject, since "standard errors used for the p-values" has two.
            before = clause[start : place.start()]
            nearest = re.split(r",? (?:with|and|while) (?=.*\w)", before)[-1]
            subject = _subject(nearest) or _subject(before) or _subject(clause[place.end() :])
            opener = {"p": "(", "r": "("}.get(place[0][0], "{" if place[0] == "braces" else "[")
            if meanings.get(opener, UNKNOWN) == UNKNOWN:
                meanings[opener] = subject or UNKNOWN
            start = place.end()
    for opener, inside in _SHORTHAND.findall(text):
        if subject := (inside if inside in ("t", "p") else _subject(inside)):
            meanings.setdefault(opener, subject)
    return meanings


def _subject(text: str) -> str | None:
    found = _SUBJECT.search(text)
    if found and found.lastgroup == "t" and "absolute" in text:
        return "t_absolute"
    return found.lastgroup if found else None


def star_levels(prose: Iterable[str]) -> tuple[float, ...] | None:
    """The thresholds for one star, two and so on, if the notes give them."""
    text = " ".join(" ".join(map(tidy, prose)).lower().split())
    pairs = [(stars, level) for stars, *level in _STARS_THEN_LEVEL.findall(text)]
    if listed := _STARS_THEN_LEVELS.search(text):
        numbers = re.findall(_LEVEL, listed[4])[:3]
        unit = max((unit for _, unit in numbers), default="")
        in_turn = zip(listed.groups()[:3], numbers, strict=False)
        pairs = [(stars, [number, unit]) for stars, (number, _) in in_turn]
    levels = {
        len(stars): float(number.replace(",", ".")) / (100 if unit else 1)
        for stars, (number, unit) in pairs
    }
    ordered = [levels.get(count, 0.0) for count in range(1, len(levels) + 1)]
    plausible = all(0 < level < 1 for level in ordered) and ordered == sorted(set(ordered))[::-1]
    return tuple(ordered) if ordered and plausible else None
