"""Writing a report, or finding that the committed copy is stale."""

from pathlib import Path

from parity_audit._core.errors import refusal
from parity_audit._core.files import read_if_present, shown
from parity_audit._evidence.lock import covered_files
from parity_audit._registry.model import Registry


def refuse_inputs(registry: Registry, output: Path) -> None:
    inputs = [registry.path, registry.lock_file, registry.baseline_file]
    inputs += [registry.root / path for path in covered_files(registry)[0]]
    inputs += [registry.root / s.file(m) for s in registry.sides.values() for m in registry.modules]
    if registry.budgets_from:
        inputs.append(registry.root / registry.budgets_from.rpartition("::")[0])
    if output.resolve() in {path.resolve() for path in inputs}:
        advice = "Name another file with --output."
        raise refusal("is read by the audit, so it was left as it is", shown(output), None, advice)


def staleness(output: Path, report: bytes) -> str | None:
    """How the file differs from the report, line ends aside."""
    if (committed := read_if_present(output)) is None:
        return "does not exist"
    old, new = (text.replace(b"\r\n", b"\n").split(b"\n") for text in (committed, report))
    if old == new:
        return None
    differing = (n for n, (a, b) in enumerate(zip(old, new, strict=False), 1) if a != b)
    return f"is stale, from line {next(differing, min(len(old), len(new)))}"
