"""`verify-repro` and `baseline --check`."""

from parity_audit._commands.verify_repro.drift import Parameter
from parity_audit._commands.verify_repro.result import MOST_LISTED, Run, Verification
from parity_audit._core.jsonable import Json, cell_json, envelope, skipped
from parity_audit._render.json.findings import findings_json, uncompared_json
from parity_audit._render.sentences import runs


def verification_json(result: Verification, *, everything: bool = False) -> Json:
    baseline = skipped("the runs were held to the committed files; --baseline was not given")
    if result.baseline:
        baseline = {"status": "used", **result.baseline._asdict()}
    check_status = "fail" if result.exit_code else "pass"
    document = envelope(
        "verify-repro" if result.ran else "baseline",
        status=result.status if result.ran else check_status,
        exit_code=result.exit_code,
        date=result.date,
        parameters=result.counts,
        coverage=result.coverage._asdict(),
        runs=[_run_json(run) for run in result.runs],
        baseline=baseline,
        environment=result.machine,
        left_out=result.left_out,
    )
    return document | uncompared_json(result.accounts) if everything else document


def _run_json(run: Run) -> Json:
    repro = run.own_repro
    return {
        "module": run.module,
        "side": run.side,
        "status": run.status,
        "message": runs.run_message(run),
        "command": list(run.command),
        "seconds": round(run.seconds, 3),
        "checked": run.checked,
        "failed": run.failed,
        "coverage": run.coverage._asdict(),
        "differences": [_parameter_json(each) for each in run.parameters(passed=False)],
        "warnings": findings_json(run.warnings),
        "new": [name for file in run.files for name in file.new_names(MOST_LISTED)],
        "own_repro": {"value": repro.value, "reason": repro.reason} if repro else None,
        "steps": [{"name": name, "agrees": agrees} for name, agrees in run.steps.items()],
        "first_diverged": run.first_diverged,
        "repeatable": run.repeatable,
        "causes": runs.run_causes(run),
        "versions": run.versions,
        "changed_versions": run.changed_versions,
        "remarks": runs.run_remarks(run),
        "log": run.log,
        "kept": str(run.kept) if run.kept else None,
    }


def _parameter_json(parameter: Parameter) -> Json:
    recorded, current = runs.then_and_now(parameter)
    return {
        "file": parameter.file,
        "row": parameter.name,
        "quantity": parameter.quantity,
        "recorded": cell_json(recorded),
        "current": cell_json(current),
        "gap": cell_json(parameter.gap),
        "rule": runs.rule_text(parameter),
        "passed": parameter.passed,
    }
