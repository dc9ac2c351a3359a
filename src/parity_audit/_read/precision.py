"""Whether a data file lost digits, judged from its values alone or beside the other side's."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from parity_audit._core.table import Floats, Mask, RowKind, Table
from parity_audit._core.words import counted
from parity_audit._read.rounding_rules import (
    MOST_DECIMALS,
    UNLIMITED,
    Rule,
    as_single,
    best_rule,
    column_rule,
    digits_sample,
    evident_rule,
    is_full,
    single_precision,
)

COUNTS = frozenset({"n", "stars"})

_CUT_AT = range(2, MOST_DECIMALS + 1)
_SAVE_IN_FULL = "Save the numbers with 17 significant digits"


class Suspicion(NamedTuple):
    """A likely reason for small gaps: the file did not keep every digit."""

    cause: str
    fix: str
    rule: Rule

    def half_units(self, values: Floats) -> Floats:
        """How far each value may be from the number it was rounded from."""
        return self.rule.half_units(values)


def suspect_rounding(table: Table) -> Suspicion | None:
    """The rounding that the values betray, if they clearly do."""
    measured = _measured(table).values()
    if any(is_full(value) for values in measured for value in values[:3].tolist()):
        return None
    sample = digits_sample(measured)
    rule = single_precision(sample) or evident_rule(sample)
    if rule is None or not all(rule.allows(values).all() for values in measured):
        return None
    return _suspicion(rule)


def accept_rounding(table: Table) -> Table:
    """The table with each number good only to the digits that its writer kept."""
    measured = _measured(table)
    sample = digits_sample(measured.values())
    single = single_precision(sample)
    rule = single or best_rule(sample)
    columns = {}
    for key, column in table.columns.items():
        rounding = np.zeros(len(table))
        if key in measured and rule:
            own = single or column_rule(measured[key], rule)
            is_rounded = own.allows(column.values) & np.isfinite(column.values)
            rounding = np.where(is_rounded, own.half_units(column.values), 0.0)
        columns[key] = replace(column, rounding=rounding)
    return replace(table, columns=columns)


def cut_from(short: Floats, full: Floats) -> Suspicion | None:
    """The rounding that turns these values of one side into the other side's, if one does."""
    if not short.any() or (short == full).all():
        return None
    single = as_single(full)
    # A single is saved with all its digits, or with the fewest that identify it.
    shortest = single.astype(str).astype(np.float64)
    if (_is_same(short, single) | _is_same(short, shortest)).all():
        return _suspicion(Rule(single=True))
    rules = [Rule(decimals=count) for count in _CUT_AT]
    rules += [Rule(significant=count) for count in _CUT_AT]
    for cut in (np.round, np.trunc):
        for rule in rules:
            units = rule.units(full)
            with np.errstate(all="ignore"):
                shortened = np.where(full == 0, 0, cut(full / units) * units)
            if _is_same(short, shortened).all():
                return _suspicion(rule)
    return None


def _is_same(ours: Floats, theirs: NDArray[np.floating]) -> Mask:
    return np.isclose(ours, theirs.astype(np.float64), rtol=1e-14, atol=0)


def _measured(table: Table) -> dict[str, Floats]:
    """The main table's numbers, other than counts. Those beside it may have another writer."""
    values = {key: column.values for key, column in table.columns.items() if key not in COUNTS}
    if table.kinds is None or table.by_path:
        return values
    main = table.rows_of(RowKind.TABLE)
    return {key: each[main] for key, each in values.items()} if main.any() else values


def _suspicion(rule: Rule) -> Suspicion:
    cause, fix = _explain(rule)
    return Suspicion(cause, fix, rule)


def _explain(rule: Rule) -> tuple[str, str]:
    if rule.single:
        return "single precision", "Store the numbers as doubles (in Stata, the `double` option)"
    if rule.significant < UNLIMITED:
        return f"{rule.significant} significant digits", _SAVE_IN_FULL
    cause = f"rounded to {counted(rule.decimals, 'decimal')}"
    if rule.decimals == 4:
        return f"{cause}, as jsonlite does by default", "Write the file with `digits = NA`"
    if rule.decimals == 10:
        fix = "Write the file with `to_csv` or `json.dump`, which keep every digit"
        return f"{cause}, as pandas' to_json does by default", fix
    return cause, _SAVE_IN_FULL
