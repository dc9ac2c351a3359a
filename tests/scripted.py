"""A project whose subject side is a Python script that a test writes."""

import json
import sys
import textwrap

from scenario import SIDES

PRELUDE = """\
import json, os, pathlib, random, subprocess, sys, time
def save(provenance=None, **rows):
    rows = [{"statistic": k, **(v if isinstance(v, dict) else {"estimate": v})} for k, v in rows.items()]
    file = pathlib.Path(os.environ.get("OUT", "results"), f"{sys.argv[1]}_py.json")
    file.write_text(json.dumps({"rows": rows, "provenance": provenance or {}}))
"""  # noqa: E501
SEEDED = "random.seed(1); save(x=random.random(), y=2)"


def script(project, body):
    project.write("fit.py", PRELUDE + textwrap.dedent(body))


def harness(project, body=SEEDED, *, staged=True, modules=("m",), claims=""):
    """Commits what `body` writes, for both sides."""
    run = f"run = {json.dumps([sys.executable, 'fit.py', '{module}'])}\n"
    run += 'results_env = "OUT"\n' * staged
    budgets = "".join(f"[modules.{name}]\nrel_est = 0.01\n" for name in modules)
    project.registry(budgets + claims, SIDES.replace("subject = true\n", f"subject = true\n{run}"))
    script(project, body)
    (project.root / "results").mkdir(exist_ok=True)
    for name in modules:
        assert project.spawn(sys.executable, "fit.py", name).code == 0
        project.write(f"results/{name}_R.json", project.read(f"results/{name}_py.json"))


def verify(project, *arguments):
    """Every re-run in these tests must also leave the work tree as it was."""
    before = project.snapshot()
    done = project.run("verify-repro", "--format", "json", *arguments)
    assert project.snapshot() == before
    return done


def statuses(done):
    return done.code, done.json["status"], *(run["status"] for run in done.json["runs"])
