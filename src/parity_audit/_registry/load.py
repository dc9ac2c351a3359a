"""From a registry's bytes to a validated `Registry`, with every mistake reported at once."""

import os
from collections.abc import Callable
from pathlib import Path

from parity_audit._core.errors import ParityAuditError, Problem, refusal
from parity_audit._core.files import read_bytes, shown
from parity_audit._registry.claims import parse_module
from parity_audit._registry.document import Document, Source
from parity_audit._registry.fields import Fields
from parity_audit._registry.model import FORMAT, Module, Registry, Tests, Waiver
from parity_audit._registry.sections import parse_pipeline, parse_policy
from parity_audit._registry.sides import parse_sides
from parity_audit._registry.toml_form import parse_toml

LARGEST_REGISTRY = 64 * 2**20
YAML_SUFFIXES = (".yaml", ".yml")

Reader = Callable[[Path], bytes]


def load_registry(path: Path, read: Reader = read_bytes) -> Registry:
    """`read` supplies the bytes, so that a past or a planned version loads the same way."""
    path = normalised(path)
    try:
        return _validate(parse_document(path, read(path)), read)
    except RecursionError:
        advice = "A registry needs only a few levels."
        raise refusal(
            "is nested too deeply, or refers to itself", shown(path), None, advice
        ) from None


def normalised(path: Path) -> Path:
    """Absolute and without `..`, but with symlinks as the user named them."""
    return Path(os.path.normpath(path.absolute()))


def parse_document(path: Path, raw: bytes) -> Document:
    if len(raw) > LARGEST_REGISTRY:
        cause = f"is larger than {LARGEST_REGISTRY >> 20} MiB"
        raise refusal(cause, shown(path), advice="Split it into several registries.")
    source = Source.decode(path, shown(path), raw)
    if (marker := ("\n" + source.text).find("\n<<<<<<< ")) >= 0:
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
    problems: list[Problem] = []
    fields = Fields(document, (), document.data, problems)
    _check_format(fields)
    folder = document.source.path.parent
    root = normalised(folder / (fields.path_text("root") or "."))
    budgets_from = fields.text("budgets_from")
    adopted = _adopted(fields, root, budgets_from, read) if budgets_from else None
    own = fields.table("modules").named_tables()
    entries = adopted.named_tables() if adopted is not None else {}
    sides = parse_sides(fields.table("sides"), entries | own)
    references = [side.name for side in sides.values() if not side.subject]
    modules: dict[str, Module] = {}
    for name, table in (entries | own).items():
        modules[name] = parse_module(
            name, table, references, entries.get(name) if name in own else None
        )
    pipeline = fields.table("pipeline")
    if not modules and "pipeline" not in fields and "tests" not in fields and not problems:
        advice = "`parity-audit init` or `parity-audit record` writes them."
        fields.complain(None, "has no modules, no pipeline and no tests", advice)
    lock, baseline = fields.table("lock"), fields.table("baseline")
    lock_file = lock.path_text("file")
    registry = Registry(
        document,
        root,
        parse_policy(fields.table("policy")),
        sides,
        modules,
        parse_pipeline(pipeline) if "pipeline" in fields else None,
        normalised(root / lock_file) if lock_file else folder / "fixtures.lock.json",
        lock.paths("include"),
        normalised(root / (baseline.path_text("file") or "quality_reports/baseline.json")),
        tuple(map(_waiver, fields.tables("loosened"))),
        budgets_from,
        _tests(fields, root),
    )
    for table in (lock, baseline, fields):
        table.finish()
    # A dict that cannot be read makes its annotations look wrong, so those are not reported.
    if "budgets_from" in fields and adopted is None:
        problems = [each for each in problems if 'needs "value"' not in each.cause]
    if problems:
        raise ParityAuditError(*sorted(problems, key=lambda p: (p.file or "", p.line or 0)))
    return registry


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


def _tests(registry: Fields, root: Path) -> Tests | None:
    fields = registry.table("tests")
    if "tests" not in registry:
        return None
    fields.require("paths", '["tests"]')
    if fields.raw("paths") == []:
        fields.complain("paths", "is empty", "Name the folders or files that hold the tests.")
    paths = fields.paths("paths")
    stated = fields.path_text("recordings")
    fields.finish()
    beside = fields.document.source.path.parent / "recordings"
    return Tests(paths, normalised(root / stated) if stated else beside)


def _waiver(fields: Fields) -> Waiver:
    fields.require("change", '"the words that `audit --against` printed"')
    fields.require("reason", '"why this is right"')
    waiver = Waiver(fields.text("change") or "", fields.text("reason") or "")
    fields.finish()
    return waiver
