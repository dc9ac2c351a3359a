"""The README's commands, run as a reader would run them."""

import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EXAMPLE = Path("examples/local_linear")
SCRIPTS = Path(sysconfig.get_path("scripts"))


def blocks(language):
    text = (ROOT / EXAMPLE / "README.md").read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def as_pattern(shown):
    return ".*".join(re.escape(" ".join(part.split())) for part in shown.split("…"))


@pytest.fixture
def without_references(tmp_path):
    """An environment with the tutorial's few programs, and neither R nor nprobust."""
    tools = tmp_path / "tools"
    tools.mkdir()
    for name in ("cp", "mktemp", "mv", "sed"):
        (tools / name).symlink_to(shutil.which(name))
    (tools / "nprobust.py").write_text("raise ImportError('the tutorial must not need this')")
    return {"PATH": f"{tools}:{SCRIPTS}", "PYTHONPATH": str(tools), "TMPDIR": str(tmp_path)}


@pytest.mark.skipif(os.name != "posix", reason="the tutorial is written for a POSIX shell")
def test_the_tutorial_runs_as_shown_and_leaves_the_checkout_alone(tmp_path, without_references):
    checkout = tmp_path / "checkout"
    shutil.copytree(ROOT / EXAMPLE, checkout / EXAMPLE)
    before = contents(checkout)
    steps = re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", "".join(blocks("console")), re.MULTILINE)
    script = "".join(f'{command}\necho "<exit $?>"\n' for command, _ in steps)

    session = subprocess.run(
        [shutil.which("sh"), "-c", f"exec 2>&1\n{script}"],
        cwd=checkout,
        env=without_references,
        stdout=subprocess.PIPE,
        encoding="utf-8",
        check=True,
    )

    outcomes = re.findall(r"(.*?)<exit (\d+)>\n", session.stdout, re.DOTALL)
    for (command, shown), (output, status) in zip(steps, outcomes, strict=True):
        assert int(status) == int(command.endswith("# exits 1")), f"{command}\n{output}"
        assert re.search(as_pattern(shown), " ".join(output.split())), f"{command}\n{output}"
    assert [status for _, status in outcomes].count("1") == 1
    assert contents(checkout) == before


def test_the_library_example_covers_the_true_value():
    (code,) = blocks("python")
    names = {}
    exec(code, names)
    assert names["fit"].ci_low < 2 < names["fit"].ci_high


@pytest.mark.parametrize("command", [["audit", "--strict"], ["lock", "--check"]])
def test_the_finished_registry_holds_and_is_locked(command):
    arguments = [SCRIPTS / "parity-audit", *command, "--registry", "registry/local_linear.toml"]
    result = subprocess.run(arguments, cwd=ROOT, capture_output=True, encoding="utf-8")
    assert result.returncode == 0, result.stdout + result.stderr
