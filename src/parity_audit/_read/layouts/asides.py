"""Decide what a regression table's parentheses and brackets hold."""

import re
from itertools import count

from parity_audit._core.table import Value
from parity_audit._read.cells import (
    NO_ESTIMATE,
    Aside,
    is_number,
    parse_number,
    split_interval,
)
from parity_audit._read.layouts import footnotes
from parity_audit._read.layouts.compound import is_sample_size
from parity_audit._read.layouts.terms import Term
from parity_audit._read.source import Row, Source

_SETTING = "Say what they hold with --parentheses se, t or p (registry: parentheses)."
_PLACES = {"(": "parentheses", "[": "brackets", "{": "braces"}
_DESCRIBED = {"se": "standard errors", "t": "t statistics", "p": "p-values"}
_DEGREES = re.compile(r"\d[\d.,]*\d|\d")  # each number of `df = 4; 1,195`
_SURELY_SIGNIFICANT = 10
"""An estimate of this many standard errors would have a star."""


def read_terms(terms: list[Term], prose: list[str], source: Source) -> list[Row]:
    meanings = _meanings(terms, footnotes.aside_meanings(prose), source)
    is_starred = bool(source.star_levels) or any(term.stars for term in terms)
    has_asides = any(term.asides for term in terms)
    rows = []
    for term in terms:
        row = Row(term.name, {"estimate": term.estimate}, term.line, term.model, kind=term.kind)
        for aside in term.asides:
            _put_aside(row, aside, meanings)
        is_coefficient = is_number(term.estimate) and (bool(term.asides) or not has_asides)
        if not term.asides and is_sample_size(term.name, row.cells):
            row.cells = {"n": term.estimate}
        elif term.stars is not None or (is_starred and is_coefficient):
            row.cells["stars"] = term.stars or 0
        rows.append(row)
    return rows


def _put_aside(row: Row, aside: Aside, meanings: dict[str, str]) -> None:
    if _marks_no_estimate(aside):
        estimate = row.cells["estimate"]
        row.placeholder |= estimate in ("0", "1") or _value(estimate) in (0, None)
    for quantity, cell in _parts(aside, meanings).items():
        # A second line of standard errors, such as clustered ones, is se_2.
        spellings = (f"{quantity}_{number}" if number > 1 else quantity for number in count(1))
        row.cells[next(each for each in spellings if each not in row.cells)] = cell


def _marks_no_estimate(aside: Aside) -> bool:
    return aside.text.lower() in NO_ESTIMATE


def _parts(aside: Aside, meanings: dict[str, str]) -> dict[str, Value]:
    if aside.text.startswith("df"):
        return dict(zip(("df", "df2"), _DEGREES.findall(aside.text), strict=False))
    ends = None if is_number(aside.text) else split_interval(aside.text)
    if ends:
        return dict(zip(("ci_lo", "ci_hi"), ends, strict=True))
    quantity = meanings.get(aside.opener, "t" if aside.opener == "z" else aside.opener)
    if quantity in _PLACES:
        return {}  # the table has no number in such brackets
    return {quantity: None if _marks_no_estimate(aside) else aside.text}


def _meanings(terms: list[Term], noted: dict[str, str], source: Source) -> dict[str, str]:
    """By opening bracket, the quantity: as the user states, else the notes, else convention."""
    used = {aside.opener for term in terms for aside in term.asides if is_number(aside.text)}
    openers = [opener for opener in _PLACES if opener in used]
    if len(openers) == len(noted) == 1:  # "brackets" is also a word for parentheses
        noted = dict(zip(openers, noted.values(), strict=True))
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
            raise source.unclear(f"the note on what the {place} hold is unclear", None, _SETTING)
        else:
            _check_standard_errors(terms, opener, source)
            meanings[opener], why = "se", "by convention; --parentheses says otherwise"
        described = _DESCRIBED.get(meanings[opener], f'the quantity "{meanings[opener]}"')
        source.note(f"Numbers in {place} are read as {described}, {why}.")
    return meanings


def _check_standard_errors(terms: list[Term], opener: str, source: Source) -> None:
    """Refuse where the table itself speaks against the convention."""
    is_starred = any(term.stars for term in terms)
    for term in terms:
        for aside in term.asides:
            if aside.opener == opener and not _could_be_se(term, aside, is_starred):
                cause = (
                    f"no note says what the {_PLACES[opener]} hold, and {aside.text} does not fit "
                    f'as the standard error of "{term.name}"'
                )
                raise source.unclear(cause, term.line, _SETTING)


def _could_be_se(term: Term, aside: Aside, is_starred: bool) -> bool:
    estimate, se = _value(term.estimate), _value(aside.text)
    if estimate is None or se is None:
        return True
    if se < 0:
        return False
    if term.stars:
        return not 0 < abs(estimate) < se
    return not (is_starred and 0 < se * _SURELY_SIGNIFICANT < abs(estimate))


def _value(cell: Value) -> float | None:
    """A cell's number, unless that depends on the decimal mark."""
    if not isinstance(cell, str):
        return cell
    with_point, with_comma = parse_number(cell, "."), parse_number(cell, ",")
    if with_point and with_comma and "," in cell:
        return None
    number = with_point or with_comma
    return number.value if number else None
