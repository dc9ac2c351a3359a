"""What the numbers of a line are called, judging by the text between them.

No label depends on a number's value or width, so a changed number keeps its name.
"""

import re
from functools import lru_cache
from typing import NamedTuple

_SLOT = "\0"
"""Stands for a number in a line."""
_LONGEST_LABEL = 80
_MOST_WORDS = 6

_LETTER = re.compile(r"[^\W\d_]")  # a or β
_ARGUMENTS = re.compile(r"(?<=[\w)]) ?\([\0, ]+\)")  # the (2, 71) of F(2, 71) = 14.8
_SAYS = re.compile(r"\s*(?:[:=]\s*[<>]?|[<>]=?|\.{3,})\s*$")  # the end of `AIC: ` and `p < `
_BOUND = re.compile(r"(?<![-=<>])([<>])=?(?P<gap>\s*)$")  # but no arrow
# What ends one label and starts the next: a wide gap, a comma, a bar, or a bracket left open.
_BOUNDARY = re.compile(r"\s\s|\t|[,;] |\|\s|[:=]\s|[(\[](?=[^)\]]*$)")
_COUNTER = re.compile(r"\W*([^\W\d_]+) \0[:,]")  # Iteration 3:
_EDGES = " \t.,;:=<>|#*%-+/&!\"'"
_UNIT = re.compile(r"\s*%?|\s+\S{1,12}\s*")  # what may follow `density   1.2`


class Label(NamedTuple):
    text: str
    is_own: bool
    """False where the text only stands near the number."""


@lru_cache(maxsize=4096)
def labels_of(texts: tuple[str, ...]) -> tuple[Label, ...]:
    """A label for each number, given the text before each and after the last."""
    counter = _COUNTER.match(_SLOT.join(texts[:2]))
    labels = []
    context = before = ""
    for position, text in enumerate(texts[:-1]):
        before = _ARGUMENTS.sub("", before[-4 * _LONGEST_LABEL :] + text)
        since_last = before.rpartition(_SLOT)[2]
        own = _stated_label(since_last)
        if not own and len(texts) == 2:
            own = _leading_label(*texts)
        own = own or _label_between_gaps(texts, position)
        if own and counter:
            own = f"{counter[1]} {own}"
        if own or text.rstrip().endswith("("):
            context = own or _last_phrase(text.rstrip("( ")) or context
        context = context or words_of(text) or words_of(texts[position + 1])
        labels.append(Label(context, bool(own)))
        before += _SLOT
    return tuple(labels)


def bound_before(text: str, label: Label) -> str | None:
    """The `<` of `p < 0.001` or `<2e-16`, given the text before the number."""
    bound = _BOUND.search(text[-_LONGEST_LABEL:]) if "<" in text or ">" in text else None
    return bound[1] if bound and (label.is_own or not bound["gap"]) else None


@lru_cache(maxsize=4096)
def words_of(text: str) -> str:
    """The first words of a text, fit to be part of a name."""
    words = " ".join(text.split()[: 2 * _MOST_WORDS]).strip(_EDGES).lstrip(")]} ").rstrip("([{ ")
    return words[:_LONGEST_LABEL].strip(_EDGES) if _LETTER.search(words) else ""


def _stated_label(text: str) -> str:
    """The label of `R-squared:  0.57` or `n = 200`."""
    says = _SAYS.search(text[-_LONGEST_LABEL:])
    return _last_phrase(text[: -len(says[0])]) if says else ""


def _leading_label(before: str, after: str) -> str:
    """The label of a line that is a few words, one number and perhaps a unit."""
    is_apart = before[-1:].isspace() and len(before.split()) <= _MOST_WORDS
    is_sentence = bool(after.strip()) and not before.endswith(("  ", "\t"))
    if not is_apart or is_sentence or not _UNIT.fullmatch(after):
        return ""
    return _last_phrase(before) if ":" in before else words_of(before)


def _label_between_gaps(texts: tuple[str, ...], position: int) -> str:
    """Each label of `Root MSE   11.2    R-Square   0.77`."""
    before, after = texts[position : position + 2]
    starts_a_pair = before.endswith("  ") and (position == 0 or before.startswith("  "))
    is_last = position + 2 == len(texts) and after.strip() in ("", ".")  # statsmodels prints 791.
    ends_a_pair = is_last or (after.startswith("  ") and bool(words_of(after)))
    return _last_phrase(before) if starts_a_pair and ends_a_pair else ""


def _last_phrase(text: str) -> str:
    return words_of(_BOUNDARY.split(text.rstrip()[-_LONGEST_LABEL:])[-1])
