"""Finding the registry that governs a folder."""

from dataclasses import replace
from pathlib import Path

from parity_audit._core.errors import refusal
from parity_audit._core.files import shown
from parity_audit._core.syntax import YAML_SUFFIXES
from parity_audit._core.view import WORKING_TREE, View
from parity_audit._registry.load import load_registry, parse_document
from parity_audit._registry.model import Registry

SUFFIXES = (".toml", *YAML_SUFFIXES)
DEFAULT_REGISTRY = Path("registry/tolerances.toml")


def open_registry(path: Path | None, view: View = WORKING_TREE) -> Registry:
    """The registry at `path`, or the nearest one at or above the working folder."""
    found = path or find_registry(Path.cwd(), view)
    if found is None:
        raise refusal(
            f"no {DEFAULT_REGISTRY.as_posix()} in this folder or above it",
            advice="Start with `parity-audit record -- pytest` for tolerances in tests, or "
            "`parity-audit init` for results files. To name a registry, use --registry PATH.",
        )
    return replace(load_registry(found, view.read), view=view)


def find_registry(start: Path, view: View = WORKING_TREE) -> Path | None:
    for folder in (start, *start.parents):
        named = _named_in_pyproject(folder / "pyproject.toml", view)
        if named:
            return named
        candidates = [folder / DEFAULT_REGISTRY.with_suffix(suffix) for suffix in SUFFIXES]
        found = [candidate for candidate in candidates if view.exists(candidate)]
        if len(found) > 1:
            raise refusal(
                f"both {' and '.join(map(shown, found))} exist",
                advice="Remove one, or choose with --registry PATH.",
            )
        if found:
            return found[0]
    return None


def _named_in_pyproject(path: Path, view: View) -> Path | None:
    raw = view.read(path) if view.is_file(path) else b""
    if b"parity-audit" not in raw:
        return None
    document = parse_document(path, raw)
    tools = document.data.get("tool")
    settings = tools.get("parity-audit") if isinstance(tools, dict) else None
    if settings is None:
        return None
    match settings:
        case {"registry": str(registry), **others} if not others:
            return path.parent / registry
    raise refusal(
        '[tool.parity-audit] takes one key, "registry"',
        *document.place(("tool", "parity-audit")),
        'Write it like registry = "registry/tolerances.toml".',
    )
