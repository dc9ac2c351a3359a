"""What is worth knowing about a result, and changes no verdict."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from parity_audit._budgets.module import JudgedModule
from parity_audit._core.files import shown
from parity_audit._core.words import budget_text, counted, listed
from parity_audit._engine.evaluate import Evaluation
from parity_audit._render.sentences.absences import about_absence
from parity_audit._render.sentences.values import joined_names

if TYPE_CHECKING:
    from parity_audit._commands.audit_result import Audit
    from parity_audit._commands.compare import Comparison
    from parity_audit._commands.compare.files import FileComparison


def evaluation_remarks(evaluation: Evaluation) -> Iterator[str]:
    pair = evaluation.pair
    if pair.respelled:
        matches = listed(f"{ours} = {theirs}" for ours, theirs in pair.respelled)
        yield f"names matched by convention with {pair.side}: {matches}"
    for table in (pair.subject, pair.reference):
        yield from (f"{table.source}: {caution}" for caution in table.cautions)
    yield from pair.notes
    yield from (about_absence(each) for each in evaluation.absences if each.weight == "remark")
    for outcome in evaluation.outcomes:
        if outcome.near_zero is None or outcome.gaps is None:
            continue
        rows = outcome.near_zero.absolute & (outcome.gaps.gap > 0) & ~outcome.gaps.rounded
        if rows.any():
            yield (
                f"{outcome.rule.quantity} is compared absolutely for {joined_names(pair, rows)}, "
                f"where {pair.side} is within {budget_text(evaluation.rules.zero)} of zero"
            )


def module_remarks(judged: JudgedModule) -> list[str]:
    texts = (text for each in judged.evaluations for text in evaluation_remarks(each))
    remarks = list(dict.fromkeys(texts))  # one about the subject comes with each reference
    if judged.obstacles or not judged.module.exact:
        return remarks
    outcomes = [outcome for each in judged.evaluations for outcome in each.outcomes]
    exact = [outcome for outcome in outcomes if outcome.rule.code == "not_exact"]
    tested = {outcome.rule.quantity for outcome in exact if np.count_nonzero(outcome.tested)}
    idle = [
        word
        for word in judged.module.exact
        if not any(pair.quantity_named(word) in tested for pair in judged.pairs)
    ]
    return remarks + [f"exact {each} is not checked: no row has it on both sides" for each in idle]


def audit_remarks(audit: "Audit") -> list[str]:
    """The same remark in several modules is made once."""
    modules: dict[str, list[str]] = {}
    for judged in audit.modules:
        for remark in module_remarks(judged):
            modules.setdefault(remark, []).append(judged.name)
    remarks = [f"{listed(names, most=3)}: {text}" for text, names in modules.items()]
    remarks += audit.registry.document.remarks
    return remarks if isinstance(audit.lock, str) else remarks + audit.lock.remarks


def file_remarks(file: "FileComparison") -> list[str]:
    remarks = list(evaluation_remarks(file.evaluation))
    for tally in file.tallies:
        if tally.misprinted.any():
            names = joined_names(file.evaluation.pair, tally.misprinted)
            remarks.append(
                f"{tally.quantity} is within the tolerance, but differs in the digits printed, for "
                f"{names}; --rel 0 would fail that"
            )
    return remarks


def comparison_remarks(result: "Comparison") -> list[str]:
    """Those about the comparison as a whole."""
    remarks = [f'--ignore "{pattern}" matches no row' for pattern in result.idle_patterns]
    if result.ignored_numbers or result.ignored_files:
        numbers = counted(result.ignored_numbers, "number")
        files = counted(len(result.ignored_files), "file")
        remarks.append(f"--ignore left out {numbers} and {files}")
    for path in result.missing_files:
        remarks.append(f"{shown(path)} has no counterpart in {result.subject}")
    remarks += [f"{shown(path)} is new" for path in result.new_files]
    for contents in result.folders:
        others = map(shown, contents.others)
        remarks += [f"{path} is no results file, and is not compared" for path in others]
    return remarks


def all_comparison_remarks(result: "Comparison") -> list[str]:
    remarks = comparison_remarks(result)
    for file in result.files:
        prefix = f"{file.name}: " if file.name else ""
        remarks += [prefix + remark for remark in file_remarks(file)]
    return remarks
