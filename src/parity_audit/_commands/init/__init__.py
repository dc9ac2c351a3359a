"""`init`: a first registry from existing results, and new modules for one that exists."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from parity_audit._capture import r_helper_source
from parity_audit._commands.audit import audit_module
from parity_audit._commands.audit_result import Audit
from parity_audit._commands.init.fit import Entry, fit_module, unexplained
from parity_audit._commands.init.layout import infer_layout, results_files
from parity_audit._commands.init.plan import Adoption, Request
from parity_audit._core.errors import ParityAuditError, refusal
from parity_audit._core.files import Rewrite, read_bytes, shown
from parity_audit._core.findings import Finding
from parity_audit._core.progress import Progress, silently
from parity_audit._core.table import ReadOptions
from parity_audit._edit.registry_text import registry_text, with_modules
from parity_audit._evidence.lock import matching_files
from parity_audit._evidence.results import files_of, read_table, unregistered
from parity_audit._explain import add_hints
from parity_audit._join.pair import join
from parity_audit._registry.discover import DEFAULT_REGISTRY, find_registry
from parity_audit._registry.load import YAML_SUFFIXES, load_registry, normalised
from parity_audit._registry.model import BASELINE_CLAIMS, FORMAT, Module, Registry
from parity_audit._tolerances.rule import NEEDS_REASON

_ONLY_MODULE = "main"


def new_registry_path(named: Path | None) -> Path:
    """Where a first registry goes, provided that there is none yet."""
    here = Path.cwd()
    found = None if named else find_registry(here)
    path = normalised(
        named or (found if found and found.is_relative_to(here) else DEFAULT_REGISTRY)
    )
    if path.exists() or path.is_symlink():
        advice = "Add new modules with `parity-audit init --update`, or name another --registry."
        raise refusal("exists, and init never overwrites", shown(path), advice=advice)
    return path


def plan_registry(path: Path, request: Request, progress: Progress = silently) -> Adoption:
    root = _root(path, request.folders)
    patterns, remarks = _patterns(root, request)
    data = _header(path, root)
    if request.budgets_from:
        file, separator, name = request.budgets_from.rpartition("::")
        data["budgets_from"] = f"{_from(root, file)}{separator}{name}" if file else name
    settings = _read_settings(request.read) | ({"rename": request.rename} if request.rename else {})
    data["sides"] = {
        side: {"results": pattern} | ({} if position else {"subject": True}) | settings
        for position, (side, pattern) in enumerate(patterns.items())
    }
    draft = _load(path, _bytes(path, data | ({} if request.budgets_from else _one_module())))
    adopted = list(draft.modules) if request.budgets_from else []
    found = {name: set(files_of(draft, side)) for name, side in draft.sides.items()}
    names = sorted({*adopted, *(name for each in found.values() for name in each)}) or [
        _ONLY_MODULE
    ]
    for side in draft.references:
        if any(found.values()) and set(names) - found[side.name]:
            data["sides"][side.name]["optional"] = True
    sides = {k: replace(s, optional="optional" in data["sides"][k]) for k, s in draft.sides.items()}
    unfitted = [name for name in names if name not in adopted]
    modules, left_out = _fit(replace(draft, sides=sides), unfitted, progress)
    if not modules and not adopted:
        return Adoption([], left_out=left_out)
    data["modules"] = _annotations(draft.modules[name] for name in adopted) | modules
    rewrite = Rewrite(path, None, _bytes(path, data))
    return _adoption(rewrite, [*adopted, *modules], left_out, remarks)


def plan_update(registry: Registry, progress: Progress = silently) -> Adoption:
    names = sorted({name for name, _ in unregistered(registry)})
    modules, left_out = _fit(registry, names, progress)
    if not modules:
        return Adoption([], left_out=left_out)
    before = registry.document
    rewrite = Rewrite(registry.path, before.source.raw, with_modules(before, modules))
    expected = before.data | {"modules": (before.data.get("modules") or {}) | modules}
    try:
        faithful = _load(registry.path, rewrite.after).document.data == expected
    except ParityAuditError:
        faithful = False
    if not faithful:
        advice = "Give each module a table of its own, and each side's path a {module}."
        raise refusal(
            "cannot be added to precisely, so it is unchanged", registry.label, None, advice
        )
    return _adoption(rewrite, list(modules), left_out, [])


def plan_pipeline(path: Path, run: list[str], outputs: list[str], read: ReadOptions) -> Adoption:
    root = _root(path, ())
    patterns, remarks = [_from(root, output) for output in outputs], []
    for pattern in patterns:
        if not matching_files(root, pattern):
            remarks.append(f"{pattern} matches no file yet: run the pipeline before `baseline`")
    claims = {str(budget.metric): budget.value for budget in BASELINE_CLAIMS.budgets}
    pipeline = {"run": run, "outputs": patterns, **_read_settings(read), **claims}
    raw = _bytes(path, _header(path, root) | {"pipeline": pipeline})
    _load(path, raw)
    return Adoption([Rewrite(path, None, raw)], remarks=remarks, pipeline=True)


def plan_r_helper(path: Path) -> Rewrite:
    path = path / "parity_results.R" if path.is_dir() else path
    if path.exists():
        advice = "Delete it first, or name another path."
        raise refusal("exists, and init never overwrites", shown(path), advice=advice)
    return Rewrite(path, None, r_helper_source().encode())


def _root(path: Path, folders: Sequence[Path]) -> Path:
    for folder in folders:
        if not folder.is_dir():
            raise refusal("is not a folder", shown(folder), advice="Name the results' folder.")
    here, places = Path.cwd(), [path.parent, *map(normalised, folders)]
    if not folders or all(place.is_relative_to(here) for place in places):
        return here
    return Path(os.path.commonpath(places))


def _from(root: Path, typed: str | Path) -> str:
    return Path(os.path.relpath(typed, root)).as_posix()


def _header(path: Path, root: Path) -> dict[str, Any]:
    return {"format": FORMAT} | ({} if root == path.parent else {"root": _from(path.parent, root)})


def _one_module() -> dict[str, Any]:
    return {"modules": {_ONLY_MODULE: {}}}


def _read_settings(read: ReadOptions) -> dict[str, Any]:
    stated = {
        key: value for key, value in vars(read).items() if value != getattr(ReadOptions(), key)
    }
    return {key: list(v) if isinstance(v, tuple) else v for key, v in stated.items()}


def _patterns(root: Path, request: Request) -> tuple[dict[str, str], list[str]]:
    if request.sides:
        subject = request.subject or next(iter(request.sides))
        if subject not in request.sides or len(request.sides) < 2:
            advice = "Give --side once for your own side and once for each reference."
            raise refusal("--side must name the subject and a reference", advice=advice)
        return {s: _from(root, request.sides[s]) for s in (subject, *request.sides)}, []

    def joinable(ours: str, theirs: str) -> bool:
        try:
            a, b = (
                read_table(root / file, request.read, request.rename) for file in (ours, theirs)
            )
        except ParityAuditError:
            return False
        return bool(join("", a, b).shared("estimate").any())

    files = results_files(request.folders or [Path()], root)
    layout = infer_layout(files, request.subject, joinable)
    return layout.patterns, [f"{file} fits no side, and is not audited" for file in layout.unused]


def _fit(
    registry: Registry, names: Sequence[str], progress: Progress
) -> tuple[dict[str, Entry], list[Finding]]:
    modules, left_out = {}, []
    for name in progress(names, "Measuring"):
        judged = audit_module(registry, Module(name))
        # Budgets can still be set where only some estimates are missing.
        obstacles = [each for each in judged.obstacles if each.code != "estimate_missing"]
        if obstacles:
            left_out += obstacles
        else:
            modules[name] = fit_module(judged.pairs, registry.policy)
    return modules, left_out


def _annotations(adopted: Iterable[Module]) -> dict[str, Entry]:
    entries = {
        module.name: {
            str(budget.metric): unexplained("adopted by init without a reason")
            for budget in module.budgets
            if budget.value >= NEEDS_REASON and not budget.reason
        }
        for module in adopted
    }
    return {name: entry for name, entry in entries.items() if entry}


def _bytes(path: Path, data: dict[str, Any]) -> bytes:
    return registry_text(data, yaml_form=path.suffix.lower() in YAML_SUFFIXES).encode()


def _load(path: Path, raw: bytes) -> Registry:
    return load_registry(path, lambda file: raw if file == path else read_bytes(file))


def _adoption(
    rewrite: Rewrite, names: list[str], left_out: list[Finding], remarks: list[str]
) -> Adoption:
    registry = _load(rewrite.path, rewrite.after)
    modules = [audit_module(registry, registry.modules[name]) for name in names]
    for judged in modules:
        add_hints(judged)
    audit = Audit(registry, modules, [], "not checked by init", "not checked by init", strict=False)
    return Adoption([rewrite], names, audit, left_out, remarks)
