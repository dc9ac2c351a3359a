"""From what a job's command wrote to the status of each of its modules."""

from dataclasses import dataclass, replace

from parity_audit._commands.verify_repro.drift import FileDrift
from parity_audit._commands.verify_repro.result import Run, RunStatus
from parity_audit._core.errors import ParityAuditError
from parity_audit._core.patterns import matching
from parity_audit._core.table import Mask, Table
from parity_audit._engine.evaluate import evaluate
from parity_audit._evidence.outputs import Recorded
from parity_audit._join.pair import Pair, join
from parity_audit._registry.model import BASELINE_CLAIMS, Module, Registry
from parity_audit._rules.absence import OF_WHOLE_FILES
from parity_audit._rules.choose import baseline_rules, rerun_rules
from parity_audit._rules.mistakes import unknown_quantities
from parity_audit._run.attempt import Attempt
from parity_audit._run.jobs import Job
from parity_audit._run.versions import changed_versions, versions_in

_ONE_WRITER = "the same script"


@dataclass(frozen=True)
class Judge:
    registry: Registry
    job: Job
    against_baseline: bool
    ran: bool = True
    """False where the files are those of the work tree."""

    def run_of(self, module: str, attempt: Attempt) -> Run:
        job = self.job
        run = Run(
            module=module,
            side=job.side,
            command=job.command,
            status=attempt.failure or "failed",  # until its files are found to be right
            message=attempt.message,
            ran=self.ran,
            results_env=job.results_env,
            seconds=attempt.seconds,
            own_repro=None if self.against_baseline else self._claims(module).repro,
        )
        if not attempt.failure:
            try:
                self._compare(run, attempt)
            except ParityAuditError as error:
                run.message = f"its {run.adjective} output cannot be read: {error}"
        if run.went_wrong and self.ran:
            run.kept, run.log = attempt.folder, attempt.log
        return run

    def agree(self, first: Run, second: Run) -> bool:
        """Whether two runs wrote the same, within the tolerance."""
        tables = {file.name: file.pair.subject for file in first.files}
        return not any(
            self._drift(file.name, file.pair.subject, tables[file.name]).failed
            for file in second.files
            if file.name in tables
        )

    def _claims(self, name: str) -> Module:
        if self.job.pipeline:
            return self.job.pipeline.claims
        # A parity budget or `ignore` speaks of another implementation, and excuses no drift.
        module = self.registry.modules[name]
        return replace(BASELINE_CLAIMS, bands=module.bands, repro=module.repro)

    def _drift(self, name: str, fresh: Table, recorded: Table) -> FileDrift:
        pair = _joined(fresh, recorded, f"{name}/" if self.job.pipeline else "")
        choose = baseline_rules if self.against_baseline else rerun_rules
        rules = choose(self._claims(name), self.registry.policy, pair)
        older_record = self.against_baseline and not recorded.layout
        if older_record:  # it has rows for the dates and versions that are now set aside
            places = [aside.place for aside in fresh.set_aside if aside.convention]
            rules = rules._replace(ignored=(*rules.ignored, *places))
        return FileDrift(name, evaluate(pair, rules), older_record=older_record)

    def _compare(self, run: Run, attempt: Attempt) -> None:
        job = self.job
        recorded = [each for each in job.recorded if job.pipeline or each.module == run.module]
        unwritten = [each for each in recorded if each.path not in attempt.files]
        for each in recorded:
            if each.path in attempt.files:
                self._compare_file(run, attempt, each)
        run.changed_versions = list(dict.fromkeys(run.changed_versions))
        run.unwritten = [each.path for each in unwritten]
        run.new_files = sorted(attempt.files.keys() - {each.path for each in job.recorded})
        if job.pipeline:
            pairs = [file.pair for file in run.files]
            run.idle_claims = list(unknown_quantities(job.pipeline.claims, pairs))
        self._mark_steps(run, unwritten)
        run.status = _status(run)

    def _compare_file(self, run: Run, attempt: Attempt, recorded: Recorded) -> None:
        label = f"the {run.adjective} {recorded.path}"
        fresh = self.job.read_again(recorded, attempt.files[recorded.path], label)
        drift = self._drift(recorded.module, fresh, recorded.table)
        _add_hints(drift)
        run.files.append(drift)
        versions = versions_in(fresh.provenance)
        run.versions |= versions
        run.changed_versions += changed_versions(versions_in(recorded.table.provenance), versions)

    def _mark_steps(self, run: Run, unwritten: list[Recorded]) -> None:
        if not self.job.pipeline or not self.job.pipeline.steps:
            return
        failed = {file.name: file.failed_names for file in run.files}
        failed |= {each.module: list(each.table.names) for each in unwritten}
        for step in self.job.pipeline.steps:
            hit = any(matching(step.rows, rows, f"{file}/").any() for file, rows in failed.items())
            run.steps[step.name] = run.steps.get(step.name, True) and not hit


def _joined(fresh: Table, recorded: Table, prefix: str) -> Pair:
    """One script wrote both, so whatever the record holds must be there again."""
    fresh, recorded = replace(fresh, layout=_ONE_WRITER), replace(recorded, layout=_ONE_WRITER)
    return join("the record", fresh, recorded, prefix)


def _status(run: Run) -> RunStatus:
    barren = any(file.absent(*OF_WHOLE_FILES) for file in run.files)
    if run.unwritten or run.lacks_values or barren or not run.checked:
        return "failed"
    return "drift" if run.failed else "verified"


def _add_hints(drift: FileDrift) -> None:
    if not drift.failed:
        return
    from parity_audit._explain.traps import causes_of_drifts

    failed: dict[str, Mask] = {}
    for check in drift.checks:
        if check.quantity != "stars" and check.failed.any():
            failed[check.quantity] = check.failed | failed.get(check.quantity, False)
    drift.hints += causes_of_drifts(drift.pair, failed)
