"""Sentences about re-runs, and about the values that they checked."""

from parity_audit._commands.verify_repro.drift import Parameter
from parity_audit._commands.verify_repro.result import Run, Verification
from parity_audit._core.table import Value
from parity_audit._core.words import budget_text, counted, listed
from parity_audit._engine.absences import Absence
from parity_audit._engine.outcome import Outcome
from parity_audit._render.sentences.absences import about_absence
from parity_audit._render.sentences.remarks import evaluation_remarks
from parity_audit._render.sentences.values import both_values, cuts_text
from parity_audit._rules.absence import Lack
from parity_audit._rules.rule import SameBand, SameSignificance, Within

_KINDS = {"abs": "", "rel": "relative ", "z": "z of ", "scaled": "scaled "}


def run_message(run: Run) -> str:
    if run.message or not run.went_wrong:
        return run.message
    if run.unwritten:
        return _unwritten(run)
    misshapen = [each for file in run.files for each in file.absent(Lack.SAME_SHAPE)]
    if misshapen:
        return " ".join(map(about_absence, misshapen))
    differ = f"{run.failed:,} of {counted(run.checked, 'value')}"
    if run.status == "drift":
        return f"{differ} drifted."
    if run.lacks_values:
        return f"the {run.adjective} output lacks recorded values; {differ} fail."
    barren = [each for file in run.files for each in file.absent(Lack.ANY_ESTIMATE)]
    return about_absence(barren[0]) if barren else "its output holds no value to compare."


def _unwritten(run: Run) -> str:
    paths = listed(run.unwritten)
    if not run.ran:
        return f"there is no {paths}."
    where = f" to ${run.results_env}" if run.results_env else ""
    return f"the script exited with 0 and did not write {paths}{where}."


def run_remarks(run: Run) -> list[str]:
    remarks = [*run.remarks, *(f"{path} is new, and is not checked" for path in run.new_files)]
    joined = [file.evaluation for file in run.files if not file.pair.mismatch]
    return remarks + [text for evaluation in joined for text in evaluation_remarks(evaluation)]


def verification_remarks(result: Verification) -> list[str]:
    return [*result.left_out, *(remark for run in result.runs for remark in run_remarks(run))]


def run_causes(run: Run) -> list[str]:
    """What may be behind a drift."""
    causes = []
    for file in run.files:
        prefix = f"{file.name}: " if len(run.files) > 1 else ""
        causes += [prefix + hint for hint in file.hints]
    if any(file.older_record and file.lacks_values for file in run.files):
        causes.append(
            "the baseline is from version 0.1, which misread some layouts: if the file is as it "
            "was, record it again with `parity-audit baseline --force`"
        )
    if run.repeatable is False:
        causes.append("the script disagrees with itself from run to run: is a seed missing?")
    elif run.repeatable and run.went_wrong:
        causes.append(
            "two runs agree with each other, so the code, the data, a package or the "
            "recorded file has changed"
        )
    if run.changed_versions and run.went_wrong:
        causes.append(f"versions have changed: {', '.join(run.changed_versions)}")
    return causes


def rule_text(parameter: Parameter) -> str:
    """What the value was held to."""
    source = parameter.source
    if isinstance(source, Absence):
        return "still missing" if source.lack == Lack.REFERENCE_AGAINST_ZERO else "present"
    rule = source.rule
    if isinstance(rule, Within) and rule.limit:
        return f"{_KINDS[rule.metric.kind]}{budget_text(rule.limit)}"
    if isinstance(rule, SameBand):
        return f"same band (cuts at {cuts_text(rule.bands)})"
    return "same sign and significance" if isinstance(rule, SameSignificance) else "exact"


def is_conclusion(parameter: Parameter) -> bool:
    return isinstance(parameter.source, Outcome) and parameter.source.classes is not None


def then_and_now(parameter: Parameter) -> tuple[Value, Value]:
    """The recorded and the current value; for stars or a band, the words for each."""
    if isinstance(parameter.source, Outcome) and is_conclusion(parameter):
        current, recorded = both_values(parameter.source, parameter.row)
        return recorded, current
    return parameter.recorded, parameter.current
