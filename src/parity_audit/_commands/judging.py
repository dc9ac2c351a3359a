"""From a registry's modules to their verdicts: what `audit`, `tighten` and `init` share."""

from collections.abc import Sequence

from parity_audit._budgets.module import JudgedModule, evaluate_module, judge_module
from parity_audit._core.progress import Progress, silently
from parity_audit._evidence.results import gather_all
from parity_audit._registry.model import Module, Registry


def audit_modules(
    registry: Registry, modules: Sequence[Module], progress: Progress = silently
) -> list[JudgedModule]:
    """Each stage is done for all modules before the next, as in `gather_all`."""
    policy = registry.policy
    gathered = gather_all(registry, modules, progress)
    evaluated = [
        evaluate_module(module, evidence.pairs, policy)
        for module, evidence in zip(progress(modules, "Auditing"), gathered, strict=True)
    ]
    return [
        judge_module(module, evaluations, policy, evidence.lost, evidence.absent_sides)
        for module, evidence, evaluations in zip(modules, gathered, evaluated, strict=True)
    ]


def audit_module(registry: Registry, module: Module) -> JudgedModule:
    (judged,) = audit_modules(registry, [module])
    return judged
