"""Finding what one side lacks. What that means is for `_rules/absence.py` to say."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from parity_audit._core.findings import Finding, Place
from parity_audit._core.table import Column, Mask, Positions, RowKind, Table
from parity_audit._engine.conclusions import stars_known
from parity_audit._join.pair import Pair
from parity_audit._join.prepare import sample_size_rows
from parity_audit._rules.absence import Lack, Occasion, Weight, code_of, weight_of
from parity_audit._rules.choose import DERIVED_QUANTITIES
from parity_audit._rules.rule import Rule, RuleSet, SameBand, SameStars, Within

_NO_ROWS = np.empty(0, dtype=np.intp)


class Absence(NamedTuple):
    lack: Lack
    pair: Pair
    rules: RuleSet
    rows: Positions
    """Joined rows; for a row that did not join, its position in the table that has it."""
    quantity: str = "estimate"
    rule: Rule | None = None
    """The claim that these values would have been under."""

    @property
    def weight(self) -> Weight:
        return weight_of(self.lack, self.rules.occasion)


def absence_findings(
    absences: Iterable[Absence], module: str | None, place: Place | None = None
) -> Iterator[Finding]:
    for absence in absences:
        weight = absence.weight
        if weight == "error" or weight == "warning":
            yield Finding(
                code_of(absence.lack, absence.rules.occasion), weight, module, absence, place
            )


def find_absences(pair: Pair, rules: RuleSet) -> Iterator[Absence]:
    ours, theirs = pair.unjoined(rules.ignored)
    if pair.mismatch:
        yield Absence(Lack.SAME_SHAPE, pair, rules, _NO_ROWS)
    elif _main_tables_miss(pair, theirs):
        yield Absence(Lack.ANY_ROW, pair, rules, _NO_ROWS)
    elif _estimates_go_unseen(pair, rules, ours, theirs):
        yield Absence(Lack.ANY_ESTIMATE, pair, rules, _NO_ROWS)
    for quantity in pair.quantities:
        if quantity != "stars":
            yield from _in_joined_rows(pair, rules, quantity)
    yield from _stars(pair, rules)
    yield from _unjoined(pair, rules, ours, theirs)


def _main_tables_miss(pair: Pair, theirs: Positions) -> bool:
    """Two fit statistics that join say nothing about two tables that do not."""
    if not len(theirs):
        return False
    if not len(pair):
        return True
    in_their_table = pair.reference.rows_of(RowKind.TABLE)
    joined = in_their_table[pair.reference_rows]
    return bool(in_their_table[theirs].any() and not joined.any())


def _estimates_go_unseen(pair: Pair, rules: RuleSet, ours: Positions, theirs: Positions) -> bool:
    compared = pair.shared("estimate") & rules.checked
    if pair.subject.kinds is None and pair.reference.kinds is None and np.count_nonzero(compared):
        return False
    if rules.occasion == Occasion.RERUN:
        ours = _NO_ROWS  # a fresh file may gain rows, and its record is still held to
    sides = (
        (pair.subject, pair.subject_rows, ours),
        (pair.reference, pair.reference_rows, theirs),
    )
    for table, joined, unjoined in sides:
        estimates = _main_estimates(table)
        has_some = estimates[joined[rules.checked]].any() or estimates[unjoined].any()
        if has_some and not table.rows_of(RowKind.TABLE)[joined[compared]].any():
            return True
    return False


def _main_estimates(table: Table) -> Mask:
    column = table.columns.get("estimate") or Column.unreported(len(table))
    return table.rows_of(RowKind.TABLE) & column.reported & np.isfinite(column.values)


def _in_joined_rows(pair: Pair, rules: RuleSet, quantity: str) -> Iterator[Absence]:
    ours, theirs = pair.cells(quantity)
    if not np.count_nonzero(ours.reported ^ theirs.reported):
        return
    # NaN against null is no loss, since writers turn one into the other.
    lost = _has_value(theirs) & ~ours.reported & rules.checked
    extra = _has_value(ours) & ~theirs.reported & rules.checked
    if lost.any() and not _given_elsewhere(pair, pair.subject, quantity):
        yield from _subject_lacks(pair, rules, quantity, lost)
    if extra.any() and not _given_elsewhere(pair, pair.reference, quantity):
        yield from _reference_lacks(pair, rules, quantity, extra)


def _has_value(column: Column) -> Mask:
    present = ~np.isnan(column.values)
    present[list(column.literals)] = True
    return present & column.reported


def _given_elsewhere(pair: Pair, table: Table, quantity: str) -> bool:
    """One side has n in every row, and the other on a line of its own that was compared."""
    if quantity != "n" or pair.same_layout:
        return False
    joined = pair.subject_rows if table is pair.subject else pair.reference_rows
    own_line = np.isin(joined, sample_size_rows(table))
    stated = table.columns["n"].reported[joined] if "n" in table.columns else own_line
    return bool((own_line & pair.shared("n")).any() and not (stated & ~own_line).any())


def _subject_lacks(pair: Pair, rules: RuleSet, quantity: str, lost: Mask) -> Iterator[Absence]:
    if quantity == "estimate":
        yield Absence(Lack.ESTIMATE, pair, rules, np.flatnonzero(lost))
        return
    unclaimed = lost
    for rule in rules.rules:
        lack = _lack_under(rule, quantity)
        if lack and (lost & rule.rows).any():
            yield Absence(lack, pair, rules, np.flatnonzero(lost & rule.rows), quantity, rule)
            unclaimed = unclaimed & ~rule.rows
    if unclaimed.any():
        lack = _unclaimed_lack(pair, quantity, unclaimed)
        yield Absence(lack, pair, rules, np.flatnonzero(unclaimed), quantity)


def _lack_under(rule: Rule, quantity: str) -> Lack | None:
    """What it is to lack a value that a claim of the registry needs; None if it needs none."""
    if isinstance(rule, Within) and rule.budget:
        needed = rule.quantity == quantity or (rule.metric.kind == "z" and quantity == "se")
        return Lack.BUDGETED_VALUE if needed else None
    is_claim = rule.code == "not_exact" or isinstance(rule, SameBand)
    return Lack.EXACT_VALUE if is_claim and rule.quantity == quantity else None


def _unclaimed_lack(pair: Pair, quantity: str, lost: Mask) -> Lack:
    ours, theirs = pair.cells(quantity)
    if ours.reported.any():
        return Lack.OTHER_VALUE
    if np.isnan(theirs.values).all():
        return Lack.TEXT_COLUMN
    sources_compared = pair.shared("estimate") & pair.shared("se")
    if quantity in DERIVED_QUANTITIES and sources_compared[lost].all():
        return Lack.DERIVED_COLUMN
    return Lack.OTHER_VALUE


def _reference_lacks(pair: Pair, rules: RuleSet, quantity: str, extra: Mask) -> Iterator[Absence]:
    ours, theirs = pair.cells(quantity)
    if quantity != "estimate" and not theirs.reported.any():
        yield Absence(Lack.REFERENCE_COLUMN, pair, rules, np.flatnonzero(extra), quantity)
        return
    lack = Lack.REFERENCE_ESTIMATE if quantity == "estimate" else Lack.REFERENCE_VALUE
    yield Absence(lack, pair, rules, np.flatnonzero(extra), quantity)
    zeros = np.flatnonzero(extra & (ours.values == 0))
    if len(zeros):
        yield Absence(Lack.REFERENCE_AGAINST_ZERO, pair, rules, zeros, quantity)


def _stars(pair: Pair, rules: RuleSet) -> Iterator[Absence]:
    """Stars are lost only where p cannot stand in for them."""
    for rule in rules.rules:
        if not isinstance(rule, SameStars) or rule.code != "not_exact":
            continue
        ours, theirs = stars_known(pair)
        lost = theirs & ~ours & rule.rows
        if rules.occasion == Occasion.RERUN:  # a lost p is reported as such
            _, printed = pair.cells("stars")
            lost &= printed.reported
        if lost.any():
            yield Absence(Lack.EXACT_VALUE, pair, rules, np.flatnonzero(lost), "stars", rule)


def _unjoined(pair: Pair, rules: RuleSet, ours: Positions, theirs: Positions) -> Iterator[Absence]:
    beside = _NO_ROWS
    # Where the reference has no table, the numbers outside one are all that it has to say.
    if (len(ours) or len(theirs)) and not pair.same_layout and _has_a_table(pair.reference):
        outside = _outside_the_table(pair.reference)[theirs]
        beside, theirs = theirs[outside], theirs[~outside]
        ours = ours[~_outside_the_table(pair.subject)[ours]]
    kinds = (Lack.REFERENCE_ROW, ours), (Lack.ROW, theirs), (Lack.BESIDE_ANOTHER_LAYOUT, beside)
    for lack, rows in kinds:
        if len(rows):
            yield Absence(lack, pair, rules, rows)


def _outside_the_table(table: Table) -> Mask:
    """The length of an array goes with its cells, which are the table only in a nested file."""
    if table.by_path:
        return table.rows_of(RowKind.BESIDE, RowKind.UNLABELLED)
    return ~table.rows_of(RowKind.TABLE)


def _has_a_table(table: Table) -> bool:
    return bool(table.rows_of(RowKind.TABLE).any())
