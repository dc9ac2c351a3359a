"""A first registry for one command and its outputs, and the R helper."""

from pathlib import Path

from parity_audit._capture import r_helper_source
from parity_audit._commands.init.draft import (
    as_bytes,
    first_lines,
    load_draft,
    root_for,
    settings_entry,
)
from parity_audit._commands.init.plan import Adoption
from parity_audit._core.errors import refusal
from parity_audit._core.files import Rewrite, shown
from parity_audit._core.system import path_from, split_command
from parity_audit._core.table import ReadOptions
from parity_audit._evidence.lock import matching_files
from parity_audit._registry.model import BASELINE_CLAIMS, EXCLUSION

_EXAMPLE = 'For example: --pipeline "python estimate.py" --outputs "output/*.csv".'
_SHELL_WORDS = {"&&", "||", "|", ";", ">"}


def plan_pipeline(path: Path, command: str, outputs: list[str], read: ReadOptions) -> Adoption:
    run = _words(command)
    if not run or not outputs:
        raise refusal("a pipeline needs both its command and its outputs", advice=_EXAMPLE)
    root = root_for(path, ())
    patterns = [_from_root(root, output) for output in outputs]
    remarks = [
        f"{pattern} matches no file yet: run the pipeline before `baseline`"
        for pattern in patterns
        if not pattern.startswith(EXCLUSION) and not matching_files(root, pattern)
    ]
    claims = {str(budget.metric): budget.value for budget in BASELINE_CLAIMS.budgets}
    pipeline = {"run": run, "outputs": patterns, **settings_entry(read), **claims}
    raw = as_bytes(path, first_lines(path, root) | {"pipeline": pipeline})
    load_draft(path, raw)
    return Adoption([Rewrite(path, None, raw)], remarks=remarks, pipeline=True)


def plan_r_helper(path: Path) -> Rewrite:
    path = path / "parity_results.R" if path.is_dir() else path
    if path.exists():
        advice = "Delete it first, or name another path."
        raise refusal("exists, and init never overwrites", shown(path), advice=advice)
    return Rewrite(path, None, r_helper_source().encode())


def _words(command: str) -> list[str]:
    try:
        words = split_command(command)
    except ValueError as error:
        raise refusal(f"--pipeline cannot be split into words: {error}", advice=_EXAMPLE) from error
    if _SHELL_WORDS.intersection(words):
        advice = "Put the steps in a script, and name that."
        raise refusal("--pipeline is run without a shell, so it is one command", advice=advice)
    return words


def _from_root(root: Path, pattern: str) -> str:
    if pattern.startswith(EXCLUSION):
        return EXCLUSION + _from_root(root, pattern.removeprefix(EXCLUSION))
    return path_from(root, pattern.replace("\\", "/") or ".")
