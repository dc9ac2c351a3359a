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
# std. errors, or t statistics
_SUBJECT = re.compile("|".join(f"(?P<{key}>{words})" for key, words in _SUBJECTS.items()))
# parentheses, or square brackets
_PLACE = re.compile(
    r"(?P<round>parenthes[ie]s|round brackets)|(?P<square>(?:square )?brackets)|(?P<curly>braces)"
)
_OPENERS = {"round": "(", "square": "[", "curly": "{"}
_CLAUSE_END = re.compile(r";|\n|(?<=\w{4})\. |(?<=\))\. ")  # but not the stop of `std. err.`
_CONJUNCTION = re.compile(r",? (?:with|and|while) (?=.*\w)")  # of `coefficients, with errors in …`
# b (se), or mean (SD)
_SHORTHAND = re.compile(r"(?:\bb|β|coef\w*\.?|est\w*\.?|\bmean) ?([(\[])([^()\[\]]+)[)\]]")
_LEVEL = re.compile(r"(\d*[.,]?\d+) ?(%|percent)?")  # 0.05 or 5%
# ** p<0.05, R's '**' 0.01, and `** significant at 5%`
_STARS_THEN_LEVEL = re.compile(
    r"(?<!\*)(\*+)(?:[:=,]? ?p(?:[ -]?value)? ?<=?|'|:| ?(?:\w+ )?significan\w+ at(?: the)?) ?"
    + _LEVEL.pattern
)
# *, ** and *** denote significance at 10, 5 and 1 percent
_STARS_THEN_LEVELS = re.compile(r"(?<!\*)(\*+),? (\*+),? (?:and )?(\*+) (?P<levels>[^*]+)")


def aside_meanings(prose: Iterable[str]) -> dict[str, str]:
    """By opening bracket, the quantity that the notes place there."""
    text = "\n".join(map(tidy, prose)).lower()
    meanings: dict[str, str] = {}
    for clause in _CLAUSE_END.split(text):
        start = 0
        for place in _PLACE.finditer(clause):
            # The first subject, since "standard errors used for the p-values" has two.
            before = clause[start : place.start()]
            nearest = _CONJUNCTION.split(before)[-1]
            subject = _subject(nearest) or _subject(before) or _subject(clause[place.end() :])
            opener = _OPENERS[str(place.lastgroup)]
            if meanings.get(opener, UNKNOWN) == UNKNOWN:
                meanings[opener] = subject or UNKNOWN
            start = place.end()
    for opener, inside in _SHORTHAND.findall(text):
        subject = inside if inside in ("t", "p") else _subject(inside)
        if subject:
            meanings.setdefault(opener, subject)
    return meanings


def _subject(text: str) -> str | None:
    found = _SUBJECT.search(text)
    if found is None:
        return None
    return "t_absolute" if found.lastgroup == "t" and "absolute" in text else found.lastgroup


def star_levels(prose: list[str]) -> tuple[float, ...] | None:
    """The thresholds for one star, two and so on, if the notes give them."""
    text = " ".join(tidy(" ".join(prose)).lower().split())
    if "*" not in text:
        return None
    levels = _listed_levels(text) or {
        len(stars): _level(number, unit) for stars, number, unit in _STARS_THEN_LEVEL.findall(text)
    }
    ordered = [levels.get(count, 0.0) for count in range(1, len(levels) + 1)]
    is_descending = ordered == sorted(set(ordered), reverse=True)
    if ordered and is_descending and all(0 < level < 1 for level in ordered):
        return tuple(ordered)
    return None


def _listed_levels(text: str) -> dict[int, float]:
    listed = _STARS_THEN_LEVELS.search(text)
    if listed is None:
        return {}
    *stars, rest = listed.groups()
    numbers = _LEVEL.findall(rest)[: len(stars)]
    unit = max((unit for _, unit in numbers), default="")  # it may follow the last number only
    in_turn = zip(stars, numbers, strict=False)
    return {len(each): _level(number, unit) for each, (number, _) in in_turn}


def _level(number: str, unit: str) -> float:
    level = float(number.replace(",", "."))
    return level / 100 if unit else level
