"""A project in a temporary folder, so that a test reads as files, command, expected result."""

import functools
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import jsonschema
from typer.testing import CliRunner

from parity_audit._cli import app

REPOSITORY = Path(__file__).parent.parent
REGISTRY = "registry/tolerances.toml"
SIDES = """\
format = 1
root = ".."

[sides.py]
results = "results/{module}_py.json"
subject = true

[sides.R]
results = "results/{module}_R.json"
"""
YAML_SIDES = """\
format: 1
root: ..
sides:
  py: {results: "results/{module}_py.json", subject: true}
  R: {results: "results/{module}_R.json"}
"""
FROM_PYTHON = SIDES.replace("\n\n", '\nbudgets_from = "compare.py::TOL"\n\n', 1)
STATA = '\n[sides.Stata]\nresults = "results/{module}_Stata.json"\noptional = true\n'


def schema(name):
    return json.loads(CliRunner().invoke(app, ["--schema", name]).stdout)


@functools.cache
def _output_validator():
    return jsonschema.Draft202012Validator(schema("output"))


class Outcome(NamedTuple):
    code: int
    out: str
    err: str
    raw: bytes

    @property
    def json(self):
        """Every document that a test reads is also held to the published schema."""

        def refuse(word):
            raise AssertionError(f"bare {word} in JSON")

        document = json.loads(self.out, parse_constant=refuse)
        _output_validator().validate(document)
        return document

    @property
    def text(self):
        """Both streams with their wrapping undone."""
        return " ".join((self.out + self.err).split())

    @property
    def codes(self):
        return sorted(finding["code"] for finding in self.json["findings"])


def native(rows):
    """Rows are {name: estimate}, {name: (estimate, se)} or {name: {quantity: value}}."""

    def quantities(value):
        if isinstance(value, tuple):
            return dict(zip(("estimate", "se"), value, strict=True))
        return value if isinstance(value, dict) else {"estimate": value}

    return json.dumps({"rows": [{"statistic": k, **quantities(v)} for k, v in rows.items()]})


class Project:
    def __init__(self, root):
        self.root = root

    def write(self, name, content):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def read(self, name=REGISTRY):
        return (self.root / name).read_bytes().decode()

    def edit(self, old, new, name=REGISTRY):
        assert old in self.read(name)
        self.write(name, self.read(name).replace(old, new))

    def registry(self, text, sides=SIDES):
        return self.write(REGISTRY, f"{sides}\n{text}\n")

    def results(self, module="m", **sides):
        for side, rows in sides.items():
            self.write(f"results/{module}_{side}.json", native(rows))

    def snapshot(self):
        files = (p for p in self.root.rglob("*") if p.is_file() and ".git" not in p.parts)
        return {path.relative_to(self.root).as_posix(): path.read_bytes() for path in files}

    def run(self, *arguments):
        """The command line, in this process and from the current folder."""
        env = {"COLUMNS": "80", "PARITY_AUDIT_DEBUG": "1"}
        done = CliRunner().invoke(app, [*map(str, arguments)], env=env, catch_exceptions=False)
        return Outcome(done.exit_code, done.stdout, done.stderr, done.stdout_bytes)

    def audit(self, *arguments):
        return self.run("audit", "--format", "json", *arguments)

    def spawn(self, *command, env=(), **options):
        """Any program as a real process, with this Python's scripts first on the path."""
        done = subprocess.run(
            [*map(str, command)],
            **{"cwd": self.root, "capture_output": True, "check": False, **options},
            env=environment() | dict(env),
        )
        out, err = (stream.decode(errors="replace") for stream in (done.stdout, done.stderr))
        return Outcome(done.returncode, out, err, done.stdout)

    def git(self, *arguments, **options):
        done = self.spawn("git", *arguments, **options)
        assert done.code == 0, done.text
        return done.out

    def commit(self):
        if not (self.root / ".git").exists():
            self.git("init", "--quiet", "--initial-branch=main")
        self.git("add", "--all")
        self.git("commit", "--quiet", "--allow-empty", "--message=Save")


def environment():
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("GIT_", "PRE_COMMIT"))}
    identity = {
        f"GIT_{role}_{field}": value
        for role in ("AUTHOR", "COMMITTER")
        for field, value in (("NAME", "test"), ("EMAIL", "test@example.invalid"))
    }
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return inherited | identity | {"PATH": path, "GIT_CONFIG_GLOBAL": os.devnull}
