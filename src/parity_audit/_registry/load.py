"""From a registry's bytes to a validated `Registry`, with every mistake reported at once."""

import os
from collections.abc import Callable
from pathlib import Path

from parity_audit._core.errors import ParityAuditError, Problem, refusal
from parity_audit._core.files import read_bytes, shown
from parity_audit._core.syntax import YAML_SUFFIXES
from parity_audit._registry.claims import parse_module
from parity_audit._registry.document import Document, Source
from parity_audit._registry.fields import Fields
from parity_audit._registry.model import FORMAT, Module, Registry, Side
from parity_audit._registry.sections import parse_pipeline, parse_policy, parse_tests, parse_waiver
from parity_audit._registry.sides import parse_sides
from parity_audit._registry.toml_form import parse_toml

LARGEST_REGISTRY = 64 * 2**20
_DEFAULT_LOCK = "fixtures.lock.json"
_DEFAULT_BASELINE = "quality_reports/baseline.json"

Reader = Callable[[Path], bytes]


def load_registry(path: Path, read: Reader = read_bytes) -> Registry:
    """`read` supplies the bytes, so that a past or a planned version loads the same way."""
    path = normalised(path)
    try:
        return _validate(parse_document(path, read(path)), read)
    except RecursionError:
        cause = "is nested too deeply, or refers to itself"
        raise refusal(cause, shown(path), advice="A registry needs only a few levels.") from None


def normalised(path: Path) -> Path:
    """Absolute and without `..`, but with symlinks as the user named them."""
    return Path(os.path.normpath(path.absolute()))


def parse_document(path: Path, raw: bytes) -> Document:
    if len(raw) > LARGEST_REGISTRY:
        cause = f"is larger than {LARGEST_REGISTRY >> 20} MiB"
        raise refusal(cause, shown(path), advice="Split it into several registries.")
    source = Source.decode(path, shown(path), raw)
    marker = f"\n{source.text}".find("\n<<<<<<< ")
    if marker >= 0:
        line = source.line_at(marker)
        raise refusal("has an unresolved merge conflict", source.label, line, "Resolve it.")
    if path.suffix.lower() in YAML_SUFFIXES:
        from parity_audit._registry.yaml_form import parse_yaml

        return parse_yaml(source)
    return parse_toml(source)


def load_budgets_dict(root: Path, reference: str, read: Reader = read_bytes) -> Document:
    """The dict that a reference such as `compare.py::TOLERANCES` names."""
    from parity_audit._registry.python_form import decode_python, parse_python

    file, _, name = reference.rpartition("::")
    if not file or not name.isidentifier():
        advice = 'Write it like "tests/compare.py::TOLERANCES".'
        raise refusal(f'"{reference}" does not name a file and a dict in it', advice=advice)
    path = normalised(root / file)
    document = parse_python(decode_python(path, shown(path), read(path)), name)
    document.check_letters()
    return document


def _validate(document: Document, read: Reader) -> Registry:
    document.check_letters()
    fields = Fields(document, (), document.data, problems=[])
    _check_format(fields)
    folder = document.source.path.parent
    root = normalised(folder / (fields.path_text("root") or "."))
    budgets_from = fields.text("budgets_from")
    adopted = _adopted(fields, root, budgets_from, read) if budgets_from else None
    sides, modules = _sides_and_modules(fields, adopted)
    if not modules and not fields.has("pipeline", "tests") and not fields.problems:
        advice = "`parity-audit init` or `parity-audit record` writes them."
        fields.complain(None, "has no modules, no pipeline and no tests", advice)
    lock, baseline = fields.table("lock"), fields.table("baseline")
    lock_file = lock.path_text("file")
    registry = Registry(
        document=document,
        root=root,
        policy=parse_policy(fields.table("policy")),
        sides=sides,
        modules=modules,
        pipeline=parse_pipeline(fields.table("pipeline")) if fields.has("pipeline") else None,
        lock_file=normalised(root / lock_file) if lock_file else folder / _DEFAULT_LOCK,
        lock_include=lock.paths("include"),
        baseline_file=normalised(root / (baseline.path_text("file") or _DEFAULT_BASELINE)),
        waivers=tuple(map(parse_waiver, fields.tables("loosened"))),
        budgets_from=budgets_from,
        tests=parse_tests(fields.table("tests"), root) if fields.has("tests") else None,
    )
    for table in (lock, baseline, fields):
        table.finish()
    _raise_problems(fields.problems, dict_is_unread="budgets_from" in fields and adopted is None)
    return registry


def _sides_and_modules(
    fields: Fields, adopted: Fields | None
) -> tuple[dict[str, Side], dict[str, Module]]:
    """A module may stand in the registry, in the `budgets_from` dict, or in both."""
    own = fields.table("modules").named_tables()
    entries = adopted.named_tables() if adopted is not None else {}
    sides = parse_sides(fields.table("sides"), entries | own)
    references = [side.name for side in sides.values() if not side.subject]
    modules = {}
    for name, table in (entries | own).items():
        annotated = entries.get(name) if name in own else None
        modules[name] = parse_module(name, table, references, annotated)
    return sides, modules


def _raise_problems(problems: list[Problem], *, dict_is_unread: bool) -> None:
    # A dict that cannot be read makes its annotations look wrong, so those are not reported.
    if dict_is_unread:
        problems = [each for each in problems if 'needs "value"' not in each.cause]
    if problems:
        raise ParityAuditError(*sorted(problems, key=lambda p: (p.file or "", p.line or 0)))


def _check_format(fields: Fields) -> None:
    version = fields.number("format")
    if version is not None and version != FORMAT:
        place = fields.document.place(fields.path_to("format"))
        cause = f"has format {version:g}, and this version reads format {FORMAT}"
        raise refusal(cause, *place, "Upgrade parity-audit, or correct the number.")


def _adopted(fields: Fields, root: Path, reference: str, read: Reader) -> Fields | None:
    try:
        document = load_budgets_dict(root, reference, read)
    except ParityAuditError as error:
        for problem in error.problems:
            if problem.line:
                fields.problems.append(problem)
            else:
                fields.complain("budgets_from", f"cannot be used: {problem}")
        return None
    return Fields(document, (), document.data, fields.problems)
