"""Which of a pipeline's files are compared, and that none is passed over in silence."""

import json
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parity_audit._evidence.lock import matching_files
from parity_audit._evidence.outputs import exclusion_of
from parity_audit._registry.model import BASELINE_CLAIMS, Pipeline
from scenario import REGISTRY
from scripted import harness, statuses, verify

TABLE = "term,estimate,se\nx,0.512345678912,0.112345678912\n"
OTHER = TABLE.replace("0.51", "0.61")
PICTURE = "\0\0 a picture"


def writes(project, files):
    lines = (f"(folder / {name!r}).write_text({text!r})" for name, text in files.items())
    head = "import os, pathlib\nfolder = pathlib.Path(os.environ.get('OUT', 'out'))\n"
    project.write("estimate.py", head + "\n".join(lines))


def pipeline(project, outputs, files, more=""):
    run = json.dumps([sys.executable, "estimate.py"])
    table = f"[pipeline]\nrun = {run}\noutputs = {json.dumps(outputs)}\n{more}"
    project.write(REGISTRY, f'format = 1\nroot = ".."\n{table}\n')
    writes(project, files)
    for name, text in files.items():
        project.write(f"out/{name}", text)


def test_every_unreadable_output_is_named_at_once(project):
    files = {"a.csv": TABLE, "b.json": "{", "c.json": "[1,"}
    pipeline(project, ["out/*", "tables/*.tex"], files)
    for command in ("baseline", "verify-repro"):
        done = project.run(command)
        assert done.code == 2
        for words in ("out/b.json", "out/c.json", '"tables/*.tex" matches no', '"!out/b.json"'):
            assert words in done.err


def test_every_unreadable_file_of_the_sides_is_named_at_once(project):
    harness(project, modules="ab")
    project.write("results/a_R.json", "{")
    (project.root / "results/b_py.json").unlink()
    errors = project.run("baseline", "--format", "json").json["errors"]
    assert [each["file"] for each in errors] == ["results/a_R.json", "results/b_py.json"]


@pytest.mark.parametrize("more", ["", 'results_env = "OUT"'], ids=["copy", "staging folder"])
def test_what_is_not_compared_is_named_by_every_command(project, more):
    files = {"a.csv": TABLE, "b.json": "{", "plot.png": PICTURE, "model.rds": PICTURE}
    pipeline(project, ["!out/*.json", "out/*"], files, more)
    commands = ["baseline", "baseline --check", "verify-repro", "verify-repro --baseline"]
    for command in commands:
        done = project.run(*command.split())
        assert done.code == 0
        assert 'not compared (left out with "!", and taken for input): out/b.json' in done.text
        assert "not compared (not read as results): out/model.rds, out/plot.png" in done.text
    assert "plot.png" in project.run("verify-repro", "--format", "markdown").out


def test_a_file_that_is_left_out_stays_in_the_copy_as_an_input(project):
    pipeline(project, ["out", "!out/data.csv"], {"a.csv": TABLE})
    project.write("out/data.csv", TABLE)
    project.write("estimate.py", "import shutil; shutil.copy('out/data.csv', 'out/a.csv')")
    assert verify(project).code == 0


def test_a_cache_among_the_outputs_is_kept_out_of_the_copy(project):
    pipeline(project, ["out"], {"a.csv": TABLE, "cache.rds": PICTURE})
    check = "import os; assert not os.listdir('out')"
    project.write("estimate.py", f"{check}\n{project.read('estimate.py')}")
    assert verify(project).code == 0


def test_a_recorded_file_that_is_left_out_later_is_named(project):
    pipeline(project, ["out/*"], {"a.csv": TABLE, "b.csv": TABLE})
    assert project.run("baseline").code == 0
    writes(project, {"a.csv": TABLE, "b.csv": OTHER})
    assert verify(project, "--baseline").code == 1
    project.edit('"out/*"', '"out/*", "!out/b.csv"')
    done = verify(project, "--baseline")
    assert done.code == 0
    assert done.json["left_out"] == [
        'out/b.csv is in the baseline and now left out by "!out/b.csv"'
    ]


@pytest.mark.parametrize("pattern", ["out/fit.res", "out/*.res"])
def test_a_suffix_that_the_registry_spells_out_is_compared(project, pattern):
    pipeline(project, [pattern], {"fit.res": TABLE})
    assert project.run("baseline").code == 0
    writes(project, {"fit.res": OTHER})
    assert statuses(verify(project, "--baseline")) == (1, "failed", "drift")


def test_excels_owner_file_is_no_output(project):
    pipeline(project, ["out/*"], {"a.csv": TABLE})
    project.write("out/~$a.csv", PICTURE)
    assert verify(project).code == 0


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    root = tmp_path_factory.mktemp("tree")
    for path in ("a.csv", "a/a.csv", "a/b.json", "a/b/a.csv", "b/a/b.json", "b/b.csv"):
        (root / path).parent.mkdir(parents=True, exist_ok=True)
        (root / path).touch()
    return root


@given(
    folders=st.lists(st.sampled_from(["a", "b", "*", "**", "[ab]", "."]), max_size=3),
    name=st.sampled_from(["*.csv", "a.csv", "?.json", "*.*"]),
)
def test_an_exclusion_takes_away_what_the_same_pattern_adds(tree, folders, name):
    pattern = "/".join([*folders, name])
    pipeline = Pipeline((), (f"!{pattern}",), None, None, (), BASELINE_CLAIMS)
    excluded = {
        file
        for file in matching_files(tree, "**")
        if exclusion_of(pipeline, file.relative_to(tree).as_posix())
    }
    assert excluded == matching_files(tree, pattern)
