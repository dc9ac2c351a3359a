"""Sentences about what one side lacks."""

from parity_audit._core.table import Table
from parity_audit._core.words import counted, listed, quoted
from parity_audit._engine.absences import Absence
from parity_audit._join.advice import joining_advice, names_of
from parity_audit._join.branches import branch_with_the_rows
from parity_audit._join.pair import Pair
from parity_audit._registry.claims import USUAL_QUANTITIES
from parity_audit._render.sentences.values import joined_names
from parity_audit._rules.absence import Lack, Occasion
from parity_audit._rules.rule import Within

_ALLOW_MISSING = "If that is intended, use --allow-missing."


def about_absence(absence: Absence) -> str:
    pair, rows = absence.pair, absence.rows
    match absence.lack:
        case Lack.ANY_ROW:
            return _no_row_joins(absence)
        case Lack.SAME_SHAPE:
            return str(pair.mismatch)
        case Lack.ANY_ESTIMATE:
            return _no_estimate_compared(absence)
        case Lack.ROW:
            return _lost_rows(absence)
        case Lack.REFERENCE_ROW:
            return _new_rows(absence)
        case Lack.BESIDE_ANOTHER_LAYOUT:
            what = f"{counted(len(rows), 'number')} outside the table of {pair.reference.source}"
            return f"not compared: {what} ({names_of(pair.reference, rows)})"
        case Lack.DERIVED_COLUMN | Lack.TEXT_COLUMN:
            return f"{absence.quantity} is not compared: {pair.subject.source} has none"
        case Lack.REFERENCE_COLUMN:
            return f"{absence.quantity} is not compared: {pair.reference.source} has none"
        case Lack.REFERENCE_ESTIMATE | Lack.REFERENCE_VALUE | Lack.REFERENCE_AGAINST_ZERO:
            return _reference_lacks(absence)
    return _subject_lacks(absence)


def about_one_sided_rows(absences: list[Absence]) -> str:
    parts = []
    for absence in absences:
        pair = absence.pair
        if absence.lack == Lack.ROW:
            parts.append(f"only {pair.side} has {names_of(pair.reference, absence.rows)}")
        else:
            parts.append(f"{pair.side} lacks {names_of(pair.subject, absence.rows)}")
    advice = next(filter(None, map(_joining_advice, absences)), "")
    return f"{'; '.join(parts)}. {advice}".strip()


def _joining_advice(absence: Absence) -> str:
    branch = branch_with_the_rows(absence.pair)
    if branch:
        path = quoted(branch.path)
        setting = (
            f"--select {path}"
            if absence.rules.occasion.takes_flags
            else f"select = {path} on its side"
        )
        return f"{branch.table.source} seems to hold them in one part: choose it with {setting}."
    ours, theirs = absence.pair.unjoined(absence.rules.ignored)
    return joining_advice(absence.pair, ours, theirs, flags=absence.rules.occasion.takes_flags)


def _noun(table: Table, quantity: str) -> str:
    return "value" if table.by_path else quantity


def _no_row_joins(absence: Absence) -> str:
    pair = absence.pair
    ours, theirs = pair.unjoined(absence.rules.ignored)
    words = (
        f"no row of {pair.reference.source} ({names_of(pair.reference, theirs)}) is in "
        f"{pair.subject.source} ({names_of(pair.subject, ours)})."
    )
    if absence.rules.occasion.takes_flags:
        words = f"the files have nothing in common to compare: {words}"
    return f"{words} {_joining_advice(absence)}".strip()


def _no_estimate_compared(absence: Absence) -> str:
    pair = absence.pair
    words = f"no estimate of {pair.subject.source} is compared with one of {pair.reference.source}."
    renames = (_column_advice(absence, table) for table in (pair.reference, pair.subject))
    return f"{words} {next(filter(None, renames), _joining_advice(absence))}".strip()


def _lost_rows(absence: Absence) -> str:
    pair = absence.pair
    rows = f"{counted(len(absence.rows), 'row')} of the reference"
    words = f"{pair.subject.source} lacks {rows}: {names_of(pair.reference, absence.rows)}"
    if absence.weight != "error":
        return words
    return f"{words}. {_joining_advice(absence) or _ALLOW_MISSING}"


def _new_rows(absence: Absence) -> str:
    table = absence.pair.subject
    words = f"{counted(len(absence.rows), 'new row')}: {names_of(table, absence.rows)}"
    if absence.rules.occasion == Occasion.RERUN:
        return f"{table.source} has {words}. What is not on record is not checked."
    return words


def _reference_lacks(absence: Absence) -> str:
    pair = absence.pair
    what = f"{_noun(pair.reference, absence.quantity)} for {joined_names(pair, absence.rows)}"
    if absence.rules.occasion == Occasion.AUDIT:
        return f"{pair.side} has no {what}"
    return f"{pair.reference.source} has no {what}, and {pair.subject.source} has one"


def _subject_lacks(absence: Absence) -> str:
    pair, noun = absence.pair, _noun(absence.pair.subject, absence.quantity)
    names, renamed = joined_names(pair, absence.rows), _column_advice(absence, pair.subject)
    if absence.rules.occasion.takes_flags:
        words = f"{pair.subject.source} has no {noun} for {names}, and the reference has one"
        return f"{words}. {renamed or _ALLOW_MISSING}" if absence.weight == "error" else words
    words = f"{pair.subject.source} has no {noun} where {pair.side} has one"
    if absence.lack == Lack.BUDGETED_VALUE:
        return f"{words}, so its budget skips {names}"
    advice = renamed or "Writers turn NaN into null, so check that fit."
    if isinstance(absence.rule, Within):
        return f"{words}, so {absence.rule.metric} checks nothing: {names}. {advice}"
    return f"{words}: {names}. {advice}"


def _column_advice(absence: Absence, table: Table) -> str:
    """Where a side lacks a whole quantity, it may have it under another header."""
    quantity, pair = absence.quantity, absence.pair
    unknown = _own_columns(pair, table)
    if not unknown or quantity in table.columns or quantity == "stars":
        return ""
    header = min(unknown, key=lambda key: quantity not in key)
    setting = f"columns = {{ {quantity} = {quoted(header)} }} on its side"
    if absence.rules.occasion.takes_flags:
        setting = f"--column {quantity}={header}"
    has = f"{table.source} has {listed(unknown)}"
    return f"{has}, which the other side lacks: if that is its {quantity}, say so with {setting}."


def _own_columns(pair: Pair, table: Table) -> list[str]:
    other = pair.reference if table is pair.subject else pair.subject
    known = {*other.columns, *USUAL_QUANTITIES}
    return [key for key in table.columns if key not in known]
