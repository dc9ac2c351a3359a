"""Row names that differ only by a language's convention."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping

_INTERCEPTS = {"(intercept)", "intercept", "_cons", "const", "constant"}
_SAMPLE_SIZES = {"n", "nobs", "obs", "observations", "noobservations", "numobs", "numberofobs"}
# Julia writes a level as `sex: male`, so only a colon without a space joins an interaction.
_INTERACTION = re.compile(r"\s*[&#×]\s*|\s+[x:*]\s+|:(?!\s)(?![^\[(]*[\])])")
_REWRITES = [
    (re.compile(r"^(?:C|factor|as\.factor)\(([^(),]+)(?:,.*)?\)(?=[^)]*$)"), r"\1"),
    (re.compile(r"\[T\.(.*)\]$"), r"\1"),
    (re.compile(r"\[([^\W\d].*)\]$"), r"\1"),
    (re.compile(r"^c\.(?=[^\W\d])"), ""),
    (re.compile(r": | = "), ""),
    (re.compile(r"\s*(?:\*\*|\^)\s*"), "^"),
]


def is_sample_size(name: str) -> bool:
    return re.sub(r"[\s._]", "", name.lower()) in _SAMPLE_SIZES


def split_model(name: str, models: tuple[str, ...]) -> tuple[str, str]:
    """A row's `<model>/` prefix, if it has one, and its term."""
    prefixes = (f"{model}/" for model in models if name.startswith(f"{model}/"))
    prefix = max(prefixes, key=len, default="")
    return prefix, name[len(prefix) :]


def convention_free(term: str) -> tuple[str, ...]:
    """What all the conventional spellings of a term have in common."""
    term = unicodedata.normalize("NFC", term).strip()
    if term.lower() in _INTERCEPTS:
        return ("(Intercept)",)
    return tuple(sorted(map(_factor, _INTERACTION.split(term.replace("::", ": ")))))


def _factor(text: str) -> str:
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return text


def unique_matches(
    left: Mapping[int, object], right: Mapping[int, object]
) -> list[tuple[int, int]]:
    """The pairs of positions whose key occurs once on each side."""
    groups: dict[object, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for side, keys in enumerate((left, right)):
        for position, key in keys.items():
            groups[key][side].append(position)
    return [(a[0], b[0]) for a, b in groups.values() if len(a) == len(b) == 1]
