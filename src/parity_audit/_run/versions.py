"""The versions behind a run, and how they differ from those on record."""

import os
import platform
import re
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from parity_audit._core.version import __version__
from parity_audit._run.process import script_environment, script_program

_PROBE_SECONDS = 30
_LARGEST_SCRIPT = 1 << 20
# A key of provenance that is no version, such as `created_at` or `elapsed_seconds`
_CHANGES_EVERY_RUN = re.compile(
    r"(^|[^a-z])(time|date|created|generated|host|user|sec|elaps)", re.IGNORECASE
)
_ANSWER_LINE = re.compile(r"^(\S+) (\S+) *\r?$", re.MULTILINE)  # numpy 2.1.0
_PYTHON = """import sys, platform, importlib.metadata as m
print("python_version", platform.python_version())
for name in sys.argv[1:]:
    try: print(name, m.version({"sklearn": "scikit-learn"}.get(name, name)))
    except Exception: pass"""
_R = """cat("r_version", format(getRversion()), "\\n"); for (name in commandArgs(TRUE))
try(cat(name, format(packageVersion(name)), "\\n"), silent = TRUE)"""


class _Interpreter(NamedTuple):
    name: re.Pattern[str]
    version_arguments: tuple[str, ...]
    """They print its version, and those of the packages that are named after them."""
    package_use: re.Pattern[str] | None = None


_INTERPRETERS = (
    _Interpreter(
        name=re.compile(r"python[\d.]*"),  # python3.12
        version_arguments=("-c", _PYTHON),
        # from scipy import stats
        package_use=re.compile(r"^\s*(?:import|from)\s+([A-Za-z]\w*)", re.MULTILINE),
    ),
    _Interpreter(
        name=re.compile("rscript"),
        version_arguments=("--vanilla", "-e", _R.replace("\n", " ")),
        # library(sandwich), or MASS::rlm
        package_use=re.compile(r"(?:library|require)\([\"']?([A-Za-z][\w.]*)|\b([A-Za-z][\w.]*)::"),
    ),
    _Interpreter(
        name=re.compile("julia"),
        version_arguments=("--startup-file=no", "-e", 'println("julia_version ", VERSION)'),
    ),
)


def machine() -> dict[str, str]:
    return {
        "os": f"{platform.system()} {platform.release().partition('-')[0]} {platform.machine()}",
        "cores": str(os.cpu_count()),
        "parity-audit": __version__,
    }


def versions_in(provenance: Mapping[str, Any]) -> dict[str, str]:
    entries = _flat(provenance, "")
    return {name: text for name, text in entries if not _CHANGES_EVERY_RUN.search(name)}


def _flat(node: Any, path: str) -> Iterator[tuple[str, str]]:
    if isinstance(node, Mapping):
        for key, member in node.items():
            yield from _flat(member, path if key == "packages" else f"{path} {key}".strip())
    elif isinstance(node, list):
        if node:
            yield path, " ".join(map(str, node))
    elif node is not None:
        yield path, str(node)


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
    program = script_program(command[0], root)
    if not program:
        return {}
    given_by_path = Path(command[0]).name != command[0]
    if given_by_path and Path(program).is_relative_to(root):
        return {}
    name = Path(program).name.lower().removesuffix(".exe")
    for interpreter in _INTERPRETERS:
        if interpreter.name.fullmatch(name):
            packages = _packages_used(interpreter, _script_text(command, root))
            return _ask([program, *interpreter.version_arguments, *packages])
    return {}


def _packages_used(interpreter: _Interpreter, script: str) -> list[str]:
    if not interpreter.package_use:
        return []
    uses = interpreter.package_use.finditer(script)
    return sorted({name for use in uses for name in use.groups() if name})


def _script_text(command: Sequence[str], root: Path) -> str:
    # Path.is_file raises for a word that is too long to be a name, such as a line of code.
    files = [root / word for word in command[1:] if os.path.isfile(root / word)]  # noqa: PTH113
    small = [file for file in files if file.stat().st_size <= _LARGEST_SCRIPT]
    return "\n".join(file.read_text("utf-8", errors="replace") for file in small)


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
    return dict(_ANSWER_LINE.findall(answer.decode(errors="replace")))
