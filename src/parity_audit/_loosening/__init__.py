"""What a project demands less of than it did at a commit.

`check` finds the commit, `versions` pairs the two registries and their files, and `compare` lists
the loosenings. `demands` and `budgets` compare the rules, and `numbers` what they are applied to.
"""

from collections.abc import Sequence

from parity_audit._budgets.module import JudgedModule
from parity_audit._loosening.record import LooseningCheck
from parity_audit._registry.model import Registry


def check_loosening(
    registry: Registry, modules: Sequence[JudgedModule], ref: str
) -> LooseningCheck | str:
    """The loosenings since this line of work left `ref`, or why there is nothing to compare."""
    from parity_audit._loosening.check import since_merge_base  # a plain audit needs none of it

    return since_merge_base(registry, {judged.name: judged.pairs for judged in modules}, ref)
