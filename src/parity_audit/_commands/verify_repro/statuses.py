"""From what a job's command wrote to the status of each of its modules."""

from dataclasses import dataclass, replace

import numpy as np

from parity_audit._commands.verify_repro.drift import FileDrift, judge_drift
from parity_audit._commands.verify_repro.result import Run
from parity_audit._core.errors import ParityAuditError
from parity_audit._core.patterns import matching
from parity_audit._core.table import Table
from parity_audit._core.words import counted, listed
from parity_audit._evidence.outputs import Recorded
from parity_audit._evidence.results import read_table
from parity_audit._join.advice import names_of
from parity_audit._join.pair import join
from parity_audit._registry.model import BASELINE_CLAIMS, Registry
from parity_audit._run.attempt import Attempt
from parity_audit._run.jobs import Job
from parity_audit._run.versions import changed_versions, versions_in


@dataclass(frozen=True)
class Judge:
    registry: Registry
    job: Job
    against_baseline: bool
    ran: bool = True
    """False where the files are those of the work tree."""

    @property
    def _adjective(self) -> str:
        return "fresh" if self.ran else "current"

    def run_of(self, module: str, attempt: Attempt) -> Run:
        job = self.job
        run = Run(module, job.side, job.command, "failed", attempt.message, seconds=attempt.seconds)
        if not self.against_baseline:
            claims = job.pipeline.claims if job.pipeline else self.registry.modules[module]
            run.own_repro = claims.repro
        if attempt.failure:
            run.status = attempt.failure
        else:
            try:
                self._compare(run, attempt)
            except ParityAuditError as error:
                run.message = f"its {self._adjective} output cannot be read: {error}"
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

    def _drift(self, name: str, fresh: Table, recorded: Table) -> FileDrift:
        policy, pipeline = self.registry.policy, self.job.pipeline
        if pipeline:
            claims, repro = pipeline.claims, policy.repro_for(pipeline.claims)
        else:
            # A parity budget or `ignore` speaks of another implementation, and excuses no drift.
            module = self.registry.modules[name]
            claims, repro = replace(BASELINE_CLAIMS, bands=module.bands), policy.repro_for(module)
        pair = join("the record", fresh, recorded, f"{name}/" if pipeline else "")
        return judge_drift(name, pair, claims, policy, None if self.against_baseline else repro)

    def _compare(self, run: Run, attempt: Attempt) -> None:
        job = self.job
        recorded = [each for each in job.recorded if job.pipeline or each.module == run.module]
        unwritten = [each for each in recorded if each.path not in attempt.files]
        for each in recorded:
            if file := attempt.files.get(each.path):
                fresh = read_table(file, job.read, job.rename, f"the {self._adjective} {each.path}")
                run.files.append(self._drift(each.module, fresh, each.table))
                versions = versions_in(fresh.provenance)
                run.versions |= versions
                run.changed_versions += changed_versions(
                    versions_in(each.table.provenance), versions
                )
        run.changed_versions = list(dict.fromkeys(run.changed_versions))
        new = attempt.files.keys() - {each.path for each in job.recorded}
        run.remarks += [f"{path} is new, and is not checked" for path in sorted(new)]
        for drift in run.files:
            _describe(drift, run)
        self._mark_steps(run, unwritten)
        self._conclude(run, unwritten)

    def _mark_steps(self, run: Run, unwritten: list[Recorded]) -> None:
        failed = {file.name: file.failed_names for file in run.files}
        failed |= {each.module: list(each.table.names) for each in unwritten}
        for step in self.job.pipeline.steps if self.job.pipeline else ():
            hit = any(matching(step.rows, rows, f"{file}/").any() for file, rows in failed.items())
            run.steps[step.name] = run.steps.get(step.name, True) and not hit

    def _conclude(self, run: Run, unwritten: list[Recorded]) -> None:
        differ = f"{run.failed:,} of {counted(run.checked, 'value')}"
        if unwritten:
            where = f" to ${self.job.results_env}" if self.job.results_env else ""
            paths = listed((each.path for each in unwritten), len(unwritten))
            silent = f"the script exited with 0 and did not write {paths}{where}."
            run.message = silent if self.ran else f"there is no {paths}."
        elif any(file.lacks_values for file in run.files):
            run.message = f"the {self._adjective} output lacks recorded values; {differ} fail."
        elif not run.checked:
            run.message = "its output holds no value to compare."
        elif run.failed:
            run.status, run.message = "drift", f"{differ} drifted."
        else:
            run.status = "verified"


def _describe(drift: FileDrift, run: Run) -> None:
    pair = drift.pair
    if len(drift.new):
        names = names_of(pair.subject, drift.new)
        run.remarks.append(
            f"{pair.subject.source} has {counted(len(drift.new), 'new row')}: {names}"
        )
    if drift.failed:
        from parity_audit._explain.traps import causes_of_drift

        for quantity in pair.quantities:
            failed = [each.failed for each in drift.checks if each.quantity == quantity]
            if quantity != "stars" and np.any(failed):
                drift.hints += causes_of_drift(pair, quantity, np.any(failed, axis=0))
