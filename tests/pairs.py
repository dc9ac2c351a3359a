"""Tables and claims made in memory, for quick tests of the engine itself.

A table is {name: estimate}, {name: (estimate, se)} or {name: {quantity: value}}. A number written
as text, such as "0.54" or "<0.001", is a printed one.
"""

from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import numpy as np

from parity_audit._budgets.module import evaluate_module, judge_module
from parity_audit._core.table import Column, RowKind, Table
from parity_audit._engine.evaluate import evaluate
from parity_audit._join.pair import join
from parity_audit._registry.load import load_registry
from parity_audit._render.sentences import sentence
from parity_audit._rules.choose import Tolerance, baseline_rules, compare_rules, rerun_rules

_SIDES = """\
[sides.py]
results = "{module}_py.json"
subject = true
[sides.R]
results = "{module}_R.json"
[sides.Stata]
results = "{module}_Stata.json"
"""


def _quantities(value):
    if isinstance(value, tuple):
        return dict(zip(("estimate", "se"), value, strict=True))
    return value if isinstance(value, dict) else {"estimate": value}


def _column(cells):
    rounding, bounds = np.zeros(len(cells)), {}
    for row, cell in enumerate(cells):
        if not isinstance(cell, str) or not cell[-1].isdigit():
            continue
        if cell[0] in "<>":
            bounds[row] = cell[0]
        number = Decimal(cell.lstrip("<>"))
        cells[row], rounding[row] = float(number), 10.0 ** number.as_tuple().exponent / 2
    return replace(Column.of(cells), rounding=rounding if rounding.any() else None, bounds=bounds)


def table(rows, source="ours", *, beside=(), unlabelled=(), derived=(), **fields):
    if isinstance(rows, Table):
        return rows
    records = [_quantities(value) for value in rows.values()]
    keys = dict.fromkeys(key for record in records for key in record)
    columns = {key: _column([record.get(key) for record in records]) for key in keys}
    kinds = dict.fromkeys(beside, RowKind.BESIDE) | dict.fromkeys(derived, RowKind.DERIVED)
    kinds |= dict.fromkeys(unlabelled, RowKind.UNLABELLED)
    if kinds:
        fields["kinds"] = np.array([kinds.get(name, RowKind.TABLE) for name in rows], np.uint8)
    return Table(source, list(rows), columns, **fields)


def pair(ours, theirs, side="R", layout=None):
    tables = [table(ours), table(theirs, "theirs")]
    return join(side, *(replace(each, layout=layout) if layout else each for each in tables))


def _registry(text):
    return load_registry(Path("tolerances.toml"), lambda _: text.encode())


def audited(claims, ours, *, policy="", layout=None, **references):
    registry = _registry(f"[policy]\n{policy}\n{_SIDES}[modules.m]\n{claims}")
    pairs = [pair(ours, rows, side, layout) for side, rows in references.items()]
    module, policy = registry.modules["m"], registry.policy
    return judge_module(module, evaluate_module(module, pairs, policy), policy)


def compared(ours, theirs, *, rel=1e-6, absolute=None, layout=None, **settings):
    joined = pair(ours, theirs, layout=layout)
    return evaluate(joined, compare_rules(Tolerance(rel, absolute, **settings), joined))


def rerun(fresh, recorded, claims="", *, baseline=False, policy=""):
    registry = _registry(f'[policy]\n{policy}\n[pipeline]\nrun = ["x"]\noutputs = ["x"]\n{claims}')
    joined, choose = (
        pair(fresh, recorded, layout="one"),
        baseline_rules if baseline else rerun_rules,
    )
    return evaluate(joined, choose(registry.pipeline.claims, registry.policy, joined))


def names(joined, rows):
    return [joined.name(row) for row in np.arange(len(joined))[rows]]


def broken(evaluation):
    """Each broken cell, as `row quantity`."""
    return sorted(
        f"{name} {outcome.rule.quantity}"
        for outcome in evaluation.outcomes
        for name in names(evaluation.pair, outcome.broken)
    )


def codes(judged):
    """Every finding of a module must also name it, give a place, and have words."""
    for finding in judged.findings:
        assert (finding.module, bool(finding.place)) == (judged.name, True)
        assert " " in sentence(finding)
    return sorted(f"{finding.severity} {finding.code}" for finding in judged.findings)
