"""Decide what a regression table's parentheses and brackets hold."""

import re
from dataclasses import dataclass, field

from parity_audit._core.table import Value
from parity_audit._read.cells import (
    NO_ESTIMATE,
    Aside,
    Entry,
    is_number,
    is_unreported,
    parse_number,
    split_interval,
)
from parity_audit._read.layouts import footnotes
from parity_audit._read.layouts.wide import is_sample_size
from parity_audit._read.source import Row, Source

_SETTING = "Say what they hold with --parentheses se, t or p (registry: parentheses)."
_PLACES = {"(": "parentheses", "[": "brackets", "{": "braces"}
_DESCRIBED = {"se": "standard errors", "t": "t statistics", "p": "p-values"}


@dataclass
class Term:
    """One model's entry for one term, gathered from the lines it is printed on."""

    name: str
    estimate: Value
    line: int | None
    model: str = ""
    stars: int | None = None
    asides: list[Aside] = field(default_factory=list)

    def add(self, entry: Entry) -> None:
        self.stars = self.stars if entry.stars is None else entry.stars
        self.asides += entry.asides


def read_terms(terms: list[Term], prose: list[str], source: Source) -> list[Row]:
    meanings = _meanings(terms, footnotes.aside_meanings(prose), source)
    starred = bool(source.star_levels) or any(term.stars for term in terms)
    has_asides = any(term.asides for term in terms)
    rows = []
    for term in terms:
        row = Row(term.name, {"estimate": term.estimate}, term.line, term.model)
        for aside in term.asides:
            _put_aside(row, aside, meanings, source)
        if not term.asides and is_sample_size(term.name, row.cells):
            row.cells = {"n": term.estimate}
        elif term.stars is not None or (
            starred and is_number(term.estimate) and (term.asides or not has_asides)
        ):
            row.cells["stars"] = term.stars or 0
        rows.append(row)
    return rows


def _put_aside(row: Row, aside: Aside, meanings: dict[str, str], source: Source) -> None:
    parts: dict[str, Value]
    if aside.text.startswith("df"):
        parts = dict(zip(("df", "df2"), re.findall(r"\d[\d.,]*\d|\d", aside.text), strict=False))
    elif not is_number(aside.text) and (ends := split_interval(aside.text)):
        parts = {"ci_lo": ends[0], "ci_hi": ends[1]}
    else:
        empty = aside.text.lower() in NO_ESTIMATE or aside.text == ".,."
        estimate = row.cells["estimate"]
        row.placeholder |= empty and (estimate in ("0", "1") or _value(estimate) in (0, None))
        quantity = meanings.get(aside.opener, "t" if aside.opener == "z" else aside.opener)
        if quantity in _PLACES:
            return  # the table has no number in such brackets
        parts = {quantity: None if empty else aside.text}
    for quantity, cell in parts.items():
        if quantity in row.cells:
            cause = f'"{row.name}" has two numbers that would both be its {quantity}'
            raise source.refusal(cause, row.line, "Put one of them in brackets.")
        row.cells[quantity] = cell


def _meanings(terms: list[Term], noted: dict[str, str], source: Source) -> dict[str, str]:
    """By opening bracket, the quantity: as the user states, else the notes, else convention."""
    used = dict.fromkeys(
        aside.opener
        for term in terms
        for aside in term.asides
        if aside.opener in _PLACES and (is_number(aside.text) or is_unreported(aside.text))
    )
    numbers = {a.opener for term in terms for a in term.asides if is_number(a.text)}
    openers = sorted(opener for opener in used if opener in numbers)
    if len(openers) == len(noted) == 1:  # "brackets" is also a word for parentheses
        noted = {openers[0]: next(iter(noted.values()))}
    meanings = {}
    for opener in openers:
        place, is_main = _PLACES[opener], opener == openers[0]
        if is_main and source.options.parentheses:
            meanings[opener], why = str(source.options.parentheses), "as stated"
        elif noted.get(opener, footnotes.UNKNOWN) not in (footnotes.UNKNOWN, "ci"):
            meanings[opener], why = noted[opener], "as the table's note says"
        elif not is_main:
            meanings[opener], why = place, "as no note says what they are"
        elif opener in noted:
            raise source.refusal(f"the note on what the {place} hold is unclear", advice=_SETTING)
        else:
            _check_standard_errors(terms, opener, source)
            meanings[opener], why = "se", "by convention; --parentheses says otherwise"
        described = _DESCRIBED.get(meanings[opener], f'the quantity "{meanings[opener]}"')
        source.note(f"Numbers in {place} are read as {described}, {why}.")
    return meanings


def _check_standard_errors(terms: list[Term], opener: str, source: Source) -> None:
    """Refuse where the table itself speaks against the convention."""
    starred = any(term.stars for term in terms)
    for term in terms:
        estimate = _value(term.estimate)
        for aside in term.asides:
            se = _value(aside.text) if aside.opener == opener else None
            if se is None or estimate is None:
                continue
            too_wide = bool(term.stars) and 0 < abs(estimate) < se
            too_narrow = starred and not term.stars and 0 < se * 10 < abs(estimate)
            if se < 0 or too_wide or too_narrow:
                cause = (
                    f"no note says what the {_PLACES[opener]} hold, and {aside.text} does not fit "
                    f'as the standard error of "{term.name}"'
                )
                raise source.refusal(cause, term.line, _SETTING)


def _value(cell: Value) -> float | None:
    """A cell's number, unless that depends on the decimal mark."""
    if not isinstance(cell, str):
        return cell
    point, comma = parse_number(cell, "."), parse_number(cell, ",")
    number = point or comma
    return None if not number or (point and comma and "," in cell) else number.value
