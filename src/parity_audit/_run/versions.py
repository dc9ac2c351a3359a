"""The versions behind a run, and how they differ from those on record."""

import os
import platform
import re
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from parity_audit._core.version import __version__
from parity_audit._run.attempt import find_program
from parity_audit._run.process import script_environment

_PROBE_SECONDS = 30
_LARGEST_SCRIPT = 1 << 20
_CHANGES_EVERY_RUN = re.compile(
    r"(^|[^a-z])(time|date|created|generated|host|user|sec|elaps)", re.I
)
_PYTHON = """import sys, platform, importlib.metadata as m
print("python_version", platform.python_version())
for name in sys.argv[1:]:
    try: print(name, m.version({"sklearn": "scikit-learn"}.get(name, name)))
    except Exception: pass"""
_R = """cat("r_version", format(getRversion()), "\\n"); for (name in commandArgs(TRUE))
try(cat(name, format(packageVersion(name)), "\\n"), silent = TRUE)"""
# The program's name, the arguments that print its versions, and how its scripts name a package.
_PROBES = (
    (r"python[\d.]*", ("-c", _PYTHON), r"^\s*(?:import|from)\s+([A-Za-z]\w*)"),
    (
        "Rscript",
        ("--vanilla", "-e", _R.replace("\n", " ")),
        r"(?:library|require)\([\"']?([A-Za-z][\w.]*)|\b([A-Za-z][\w.]*)::",
    ),
    ("julia", ("--startup-file=no", "-e", 'println("julia_version ", VERSION)'), r"(?!)"),
)


def machine() -> dict[str, str]:
    return {
        "os": f"{platform.system()} {platform.release().partition('-')[0]} {platform.machine()}",
        "cores": str(os.cpu_count()),
        "parity-audit": __version__,
    }


def versions_in(provenance: Mapping[str, Any]) -> dict[str, str]:
    return {k: v for k, v in _flat(provenance, "") if not _CHANGES_EVERY_RUN.search(k)}


def _flat(node: Any, path: str) -> Iterator[tuple[str, str]]:
    if isinstance(node, Mapping):
        for key, member in node.items():
            yield from _flat(member, path if key == "packages" else f"{path} {key}".strip())
    elif node not in (None, []):
        yield path, " ".join(map(str, node)) if isinstance(node, list) else str(node)


def changed_versions(recorded: Mapping[str, str], current: Mapping[str, str]) -> list[str]:
    return [
        f"{name} {before} -> {current[name]}"
        for name, before in recorded.items()
        if current.get(name, before) != before
    ]


def probe(command: Sequence[str], root: Path) -> dict[str, str]:
    """Ask the interpreter for its version and those of the packages that the script names.

    For outputs without provenance. It runs in an empty folder, so no code of the project runs.
    """
    program = find_program(command[0], root)
    if not program or (Path(program).is_relative_to(root) and Path(command[0]).name != command[0]):
        return {}
    for name, arguments, imports in _PROBES:
        if re.fullmatch(name + r"(\.exe)?", Path(program).name, re.IGNORECASE):
            found = re.finditer(imports, _script_text(command, root), re.MULTILINE)
            packages = sorted({each[each.lastindex or 0] for each in found})
            return _ask([program, *arguments, *packages])
    return {}


def _script_text(command: Sequence[str], root: Path) -> str:
    files = [root / word for word in command[1:] if os.path.isfile(root / word)]  # noqa: PTH113
    small = [file for file in files if file.stat().st_size <= _LARGEST_SCRIPT]
    return "\n".join(file.read_text(errors="replace") for file in small)


def _ask(command: Sequence[str]) -> dict[str, str]:
    with tempfile.TemporaryDirectory() as empty:
        try:
            answer = subprocess.check_output(
                command,
                cwd=empty,
                env=script_environment(),
                stdin=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                timeout=_PROBE_SECONDS,
            )
        except (OSError, subprocess.SubprocessError):
            return {}
    return dict(re.findall(r"^(\S+) (\S+) *\r?$", answer.decode(errors="replace"), re.MULTILINE))
