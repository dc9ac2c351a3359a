"""What an audit of tests found."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from parity_audit._assertions.evidence import Evidence
from parity_audit._assertions.proposal import Proposal
from parity_audit._assertions.recording import Recording
from parity_audit._assertions.source.site import Site
from parity_audit._assertions.source.suite import SourceFile, Suite
from parity_audit._core.findings import Finding, Place
from parity_audit._core.words import budget_text
from parity_audit._recorder.formulas import FORMULAS

Status = Literal["vacuous", "loose", "fragile", "unsteady", "excluded", "unrun", "ok"]


def tolerance_text(tolerances: Mapping[str, float | None]) -> str:
    known = ((name, value) for name, value in tolerances.items() if value is not None)
    return ", ".join(f"{name}={budget_text(value)}" for name, value in known)


@dataclass(eq=False, slots=True)
class JudgedAssertion:
    file: SourceFile
    site: Site
    evidence: Evidence
    status: Status
    why: str | None = None
    hint: str | None = None
    """The likely mistake behind a vacuous one."""
    proposals: dict[str, Proposal] = field(default_factory=dict)
    held: str | None = None
    """Why `tighten` makes none of the proposed changes."""
    kept: bool = False

    @property
    def place(self) -> Place:
        return Place(self.file.source.label, self.site.line)

    @property
    def column(self) -> int:
        """In characters, from 1."""
        start = self.file.source.offset(self.site.line, self.site.position.column)
        return start - self.file.source.offset(self.site.line, 0) + 1

    @property
    def form(self) -> str:
        return self.site.form.name

    @property
    def source(self) -> str:
        return self.site.source

    @property
    def share(self) -> float | None:
        worst = self.evidence.worst
        return worst.share if worst else None

    @property
    def margin(self) -> float | None:
        share = self.share
        if share is None:
            return None
        return 1 / share if share else float("inf")

    @property
    def tolerances(self) -> dict[str, float | None]:
        """By the argument's name. Where the calls differ, the loosest; None where unknown."""
        values = {name: argument.value for name, argument in self.site.arguments.items()}
        seen: dict[str, list[tuple[float, float]]] = {}
        for reading in self.evidence.readings:
            for tolerance, value in reading.tolerances.items():
                name = reading.measured.parameter_for(tolerance) or tolerance
                seen.setdefault(name, []).append((reading.formula.width(tolerance, value), value))
        for name, widths_and_values in seen.items():
            _, values[name] = max(widths_and_values)
        return values

    @property
    def width(self) -> float | None:
        """The widest tolerance, with a number of decimals as the gap that it allows."""
        worst = self.evidence.worst
        if worst:
            return float(max(worst.formula.width(*each) for each in worst.tolerances.items()))
        formula = FORMULAS.get(self.site.form.formula or "")
        known = [(name, value) for name, value in self.tolerances.items() if value is not None]
        return max(formula.width(*each) for each in known) if formula and known else None

    @property
    def proposed(self) -> dict[str, float]:
        if not self.proposals:
            return {}
        in_order = (name for name in self.tolerances if name in self.proposals)
        return {name: self.proposals[name].value for name in in_order}

    @property
    def tolerance_text(self) -> str:
        return tolerance_text(self.tolerances)

    @property
    def proposal_text(self) -> str:
        return tolerance_text(self.proposed)

    @property
    def verdict_text(self) -> str:
        proposal = f"proposed: {self.proposal_text}" if self.proposals else None
        return "; ".join(filter(None, (self.why or self.status, self.hint, proposal)))

    def finding(self) -> Finding:
        """For one that is vacuous or loose."""
        sentence = f"{self.place}: {self.source}: {self.verdict_text}"
        return Finding(f"assertion_{self.status}", "warning", None, sentence, self.place)


def slack_text(share: float) -> str:
    if share == 0:
        return "it has no gap at all"
    if share < 1e-6:
        return "it allows over a million times its worst gap"
    return f"it allows {float(f'{1 / share:.2g}'):,.7g} times its worst gap"


@dataclass(frozen=True, eq=False)
class AuditedTests:
    suite: Suite
    recordings: Mapping[str, Recording]
    assertions: list[JudgedAssertion]
    obstacles: list[Finding]
    """Files and paths that could not be audited."""

    @property
    def platforms(self) -> list[str]:
        return list(self.recordings)

    @property
    def is_single_run(self) -> bool:
        return sum(len(each.runs) for each in self.recordings.values()) == 1

    @property
    def unmeasured(self) -> int:
        """Calls whose values could not be measured."""
        return sum(each.evidence.unmeasured for each in self.assertions)

    @property
    def in_unrecorded_files(self) -> int:
        """How many are unrun because no recording has run their file."""
        recorded = {file for each in self.recordings.values() for file in each.files}
        return sum(each.file.name not in recorded for each in self.with_status("unrun"))

    def with_status(self, status: Status) -> list[JudgedAssertion]:
        return [each for each in self.assertions if each.status == status]

    @cached_property
    def needing_attention(self) -> list[JudgedAssertion]:
        """What cannot fail, then the loosest."""
        vacuous = sorted(self.with_status("vacuous"), key=_excess, reverse=True)
        return [*vacuous, *sorted(self.with_status("loose"), key=_excess, reverse=True)]

    @cached_property
    def findings(self) -> list[Finding]:
        return [*self.obstacles, *(each.finding() for each in self.needing_attention)]


def _excess(judged: JudgedAssertion) -> float:
    """How many times the rule would narrow it. The margin would rank by rounding noise."""
    tolerances = judged.tolerances
    factors = [1.0]
    for name, proposal in judged.proposals.items():
        old = tolerances[name] or 0.0
        digits_gained = min(proposal.value - old, 300)
        factors.append(10**digits_gained if proposal.counts_digits else old / proposal.value)
    return max(factors)
