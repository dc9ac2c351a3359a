"""Which proposals become edits: of a literal, of a named constant, or at the call."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from parity_audit._assertions.proposal import Proposal
from parity_audit._assertions.result import AuditedTests, JudgedAssertion
from parity_audit._assertions.source.site import Constant
from parity_audit._assertions.source.suite import SourceFile, Suite
from parity_audit._core.findings import Place
from parity_audit._recorder.handover import Position
from parity_audit._registry.model import Policy


class AssertionChange(NamedTuple):
    judged: JudgedAssertion
    """For a constant, the assertion that needs the most of it."""
    argument: str
    old: float
    new: float
    observed: float
    how: Literal["literal", "constant", "at_call"]
    position: Position | None
    """What is replaced; None if the argument is added to the call."""

    @property
    def file(self) -> SourceFile:
        return self.judged.file

    @property
    def name(self) -> str:
        constant = self.judged.site.arguments[self.argument].constant
        return constant.name if constant and self.how == "constant" else self.argument

    @property
    def place(self) -> Place:
        is_constant = self.position and self.how == "constant"
        line = self.position.line if self.position and is_constant else self.judged.site.line
        return Place(self.file.source.label, line)


@dataclass
class AssertionPlan:
    is_unrecorded: bool
    rests_on_one_run: bool
    changes: list[AssertionChange] = field(default_factory=list)
    for_at_call: list[JudgedAssertion] = field(default_factory=list)
    """Those that `--at-call` would change as well."""
    held: list[JudgedAssertion] = field(default_factory=list)
    by_hand: list[JudgedAssertion] = field(default_factory=list)


class _Use(NamedTuple):
    judged: JudgedAssertion
    argument: str


def plan_changes(tests: AuditedTests, policy: Policy, *, at_call: bool) -> AssertionPlan:
    plan = AssertionPlan(not tests.recordings, tests.is_single_run)
    lowered = dict(_constant_changes(tests))
    plan.changes += lowered.values()
    for judged in tests.assertions:
        if judged.held:
            plan.held.append(judged)
            continue
        if not judged.proposals.keys() <= judged.site.arguments.keys():
            plan.by_hand.append(judged)
            continue
        literals, others = [], []
        for name, proposal in judged.proposals.items():
            argument = judged.site.arguments[name]
            shared = lowered.get((judged.file, argument.constant)) if argument.constant else None
            if argument.origin == "literal" and judged.evidence.follows_source(name):
                literals.append(_change(judged, name, proposal, "literal"))
            elif shared is None or _is_still_loose(proposal, shared, policy):
                others.append(name)
        plan.changes += literals
        writable = list(_at_call(judged, others))
        if at_call:
            plan.changes += writable
        elif writable:
            plan.for_at_call.append(judged)
        if others and not writable:
            plan.by_hand.append(judged)
    plan.changes.sort(key=lambda each: (each.file.name, each.place.line))
    return plan


def _change(
    judged: JudgedAssertion,
    name: str,
    proposal: Proposal,
    how: Literal["literal", "constant", "at_call"],
) -> AssertionChange:
    argument = judged.site.arguments[name]
    is_constant = argument.constant and how == "constant"
    position = (
        argument.constant.position if argument.constant and is_constant else argument.position
    )
    old = judged.tolerances[name] or 0.0
    return AssertionChange(
        judged,
        name,
        old=old,
        new=proposal.value,
        observed=proposal.observed,
        how=how,
        position=position,
    )


def _is_still_loose(proposal: Proposal, shared: AssertionChange, policy: Policy) -> bool:
    """Under a constant that was lowered only as far as another assertion permits."""
    has_slack = proposal.counts_digits or shared.new > policy.trigger * proposal.observed
    return has_slack and proposal.is_stricter_than(shared.new)


def _constant_changes(
    tests: AuditedTests,
) -> Iterator[tuple[tuple[SourceFile, Constant], AssertionChange]]:
    uses: dict[tuple[SourceFile, Constant], list[_Use]] = {}
    for judged in tests.assertions:
        for name, argument in judged.site.arguments.items():
            if argument.constant:
                uses.setdefault((judged.file, argument.constant), []).append(_Use(judged, name))
    for (file, constant), users in uses.items():
        if len(users) != constant.uses or not all(map(_permits, users)):
            continue
        proposals = {use: use.judged.proposals[use.argument] for use in users}
        same_kind = len({each.counts_digits for each in proposals.values()}) == 1
        if same_kind and not _is_used_elsewhere(constant, file, tests.suite):
            neediest = max(proposals, key=lambda use: proposals[use].looseness)
            yield (file, constant), _change(*neediest, proposals[neediest], "constant")


def _permits(use: _Use) -> bool:
    judged, evidence = use.judged, use.judged.evidence
    # A caller that passes one tolerance of a helper may rest on the default of the other.
    parameters = [each for each in judged.site.arguments.values() if each.origin == "parameter"]
    if judged.held or (evidence.relays and len(parameters) > 1):
        return False
    return use.argument in judged.proposals and evidence.follows_source(use.argument)


def _is_used_elsewhere(constant: Constant, file: SourceFile, suite: Suite) -> bool:
    if not constant.is_global:
        return False
    # `getattr(module, "TOL")`, `module.TOL` or `__all__` would not count among its uses.
    indirect = re.compile(rf"""[."']{re.escape(constant.name)}\b""")
    if indirect.search(file.source.text):
        return True
    return any(suite.mentioning(constant.name, suite.importers(file.name)))


def _at_call(judged: JudgedAssertion, names: list[str]) -> Iterator[AssertionChange]:
    writable = [name for name in names if _can_be_written(judged, name)]
    for name in writable:
        yield _change(judged, name, judged.proposals[name], "at_call")
    arguments = judged.site.arguments
    if not judged.site.form.all_or_none or all(arguments[name].position for name in writable):
        return
    for name, argument in arguments.items():
        value = judged.tolerances[name]
        if argument.position is None and name not in writable and value is not None:
            yield AssertionChange(
                judged, name, old=value, new=value, observed=0.0, how="at_call", position=None
            )


def _can_be_written(judged: JudgedAssertion, name: str) -> bool:
    """One number must do for every call, and must not cut a caller's argument off."""
    argument = judged.site.arguments[name]
    if argument.origin in ("parameter", "literal"):
        return False
    if argument.position is None:
        # torch wants both or neither, and its defaults may differ from call to call.
        varies = any(each.strictest != each.tolerances for each in judged.evidence.readings)
        if argument.origin != "default" or varies:
            return False
    elif argument.position.line != argument.position.end_line:
        return False
    proposal = judged.proposals[name]
    return all(
        proposal.is_stricter_than(value)
        for reading in judged.evidence.readings
        for tolerance, value in reading.strictest.items()
        if reading.measured.parameter_for(tolerance) == name
    )
