"""Planning a first registry, and new modules for one that exists."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from parity_audit._commands.audit_result import Audit
from parity_audit._commands.init.draft import Entry, as_bytes, first_lines, load_draft, root_for
from parity_audit._commands.init.fit import unexplained
from parity_audit._commands.init.modules import NewModules, new_modules
from parity_audit._commands.init.own_settings import entry_with, naming_files
from parity_audit._commands.init.plan import Adoption, Request
from parity_audit._commands.init.sides import ONLY_MODULE, find_sides, new_files_in_other_forms
from parity_audit._commands.judging import audit_modules
from parity_audit._core.errors import ParityAuditError, refusal
from parity_audit._core.files import Rewrite
from parity_audit._core.progress import Progress, silently
from parity_audit._core.system import path_from
from parity_audit._edit.registry_text import with_modules
from parity_audit._evidence.results import unregistered
from parity_audit._explain import add_hints
from parity_audit._registry.model import Module, Registry
from parity_audit._tolerances.rule import NEEDS_REASON

_NOT_CHECKED = "not checked by init"


def plan_registry(path: Path, request: Request, progress: Progress = silently) -> Adoption:
    root = root_for(path, request.folders)
    sides = find_sides(root, request)
    data = first_lines(path, root)
    if request.budgets_from:
        data["budgets_from"] = _dict_from_root(root, request.budgets_from)
    data["sides"] = sides.entries
    adopted = load_draft(path, as_bytes(path, data)).modules if request.budgets_from else {}
    with_files = set().union(*sides.modules.values())
    names = sorted({*adopted, *with_files}) or [ONLY_MODULE]
    for side, present in sides.modules.items():
        if with_files and set(names) - present and "subject" not in sides.entries[side]:
            sides.entries[side]["optional"] = True
    draft = load_draft(path, as_bytes(path, data | {"modules": {name: {} for name in names}}))
    new = new_modules(
        draft, [name for name in names if name not in adopted], sides.own_files, progress
    )
    if not new.entries and not adopted:
        return Adoption([], left_out=new.left_out)
    entries = _annotations(adopted.values())
    for name in sorted(adopted.keys() & sides.own_files.keys()):
        entries[name] = entry_with(entries.get(name, {}), naming_files(sides.own_files[name]))
    data["modules"] = entries | new.entries
    plan = _adoption(Rewrite(path, None, as_bytes(path, data)), [*adopted, *new.entries], new)
    return replace(plan, remarks=sides.remarks + plan.remarks)


def plan_update(registry: Registry, progress: Progress = silently) -> Adoption:
    own_files = new_files_in_other_forms(registry) if registry.sides else {}
    names = sorted({name for name, _ in unregistered(registry)}.union(own_files))
    new = new_modules(registry, names, own_files, progress)
    if not new.entries:
        return Adoption([], left_out=new.left_out)
    before = registry.document
    rewrite = Rewrite(registry.path, before.source.raw, with_modules(before, new.entries))
    modules = (before.data.get("modules") or {}) | new.entries
    if not _says(rewrite, before.data | {"modules": modules}):
        cause = "cannot be added to precisely, so it is unchanged"
        advice = "Give each module a table of its own, and each side's path a {module}."
        raise refusal(cause, registry.label, advice=advice)
    return _adoption(rewrite, list(new.entries), new)


def _dict_from_root(root: Path, reference: str) -> str:
    file, separator, name = reference.rpartition("::")
    return f"{path_from(root, file)}{separator}{name}" if file else name


def _says(rewrite: Rewrite, expected: Entry) -> bool:
    try:
        return bool(load_draft(rewrite.path, rewrite.after).document.data == expected)
    except ParityAuditError:
        return False


def _annotations(adopted: Iterable[Module]) -> dict[str, Entry]:
    """A grade for each adopted budget that is wide enough to need a reason."""
    entries: dict[str, Entry] = {}
    for module in adopted:
        for budget in module.budgets:
            if budget.value >= NEEDS_REASON and not budget.reason:
                entry = entries.setdefault(module.name, {})
                entry[str(budget.metric)] = unexplained("adopted by init without a reason")
    return entries


def _adoption(rewrite: Rewrite, names: list[str], new: NewModules) -> Adoption:
    """With the audit that the new modules will get."""
    registry = load_draft(rewrite.path, rewrite.after)
    modules = audit_modules(registry, [registry.modules[name] for name in names])
    for judged in modules:
        add_hints(judged)
    audit = Audit(registry, modules, [], lock=_NOT_CHECKED, against=_NOT_CHECKED, strict=False)
    return Adoption([rewrite], names, audit, new.left_out, new.remarks)
