"""How each side of each module is read."""

import json

import pytest

from parity_audit._registry.load import load_registry
from scenario import REGISTRY, SIDES, YAML_SIDES, native

GOLDEN = SIDES.replace('"results/{module}_R.json"', '"golden.json"\nselect = "runs.{module}"')
TWO_MODULES = "[modules.a]\nrel_est = 1e-6\n[modules.b]\nrel_est = 1e-6\n"


def test_the_narrowest_setting_wins(project):
    text = """
        key = ["term"]
        sheet = "all"
        rename = { u = "x" }
        [modules.plain]
        [modules.own]
        by_position = true
        sheet = "{module}"
        [modules.own.sides.R]
        results = 'other\\file.xlsx'
        key = ["n", "rho"]
        rename = { v = "z" }
    """
    sides = load_registry(project.registry(text)).sides
    plain, own = sides["R"].for_module("plain"), sides["R"].for_module("own")
    assert (plain.results, plain.read.key) == ("results/plain_R.json", ("term",))
    assert (own.results, own.read.sheet) == ("other/file.xlsx", "own")
    assert (own.read.key, own.read.by_position) == (("n", "rho"), False)
    assert own.rename == {"u": "x", "v": "z"}
    assert sides["py"].for_module("own").read.by_position


def test_one_file_serves_many_modules(project):
    runs = {"a": json.loads(native({"x": 1 / 3})), "b": json.loads(native({"x": 2 / 3}))}
    project.write("golden.json", json.dumps({"runs": runs}))
    project.results("a", py={"x": 1 / 3})
    project.results("b", py={"x": 2 / 3})
    project.registry(TWO_MODULES, GOLDEN)
    assert project.run("lock").code == project.audit("--strict").code == 0
    project.write("golden.json", json.dumps({"runs": {"a": runs["b"]}}))
    verdicts = {each["name"]: each["verdict"] for each in project.audit().json["modules"]}
    assert verdicts == {"a": "fail", "b": "fail"}


def test_a_module_may_have_a_file_of_its_own(project):
    project.results("a", py={"x": 1 / 3}, R={"x": 1 / 3})
    project.results("b", py={"x": 2 / 3})
    project.write("paper/table.csv", f"term,estimate\nx,{2 / 3}\n")
    project.registry(f'{TWO_MODULES}[modules.b.sides.R]\nresults = "paper/table.csv"')
    assert project.run("lock").code == project.audit("--strict").code == 0
    assert "paper/table.csv" in project.read("registry/fixtures.lock.json")


@pytest.mark.parametrize(
    ("text", "sides", "words"),
    [
        (TWO_MODULES, GOLDEN.replace("runs.{module}", "runs"), "several modules would read"),
        (TWO_MODULES + 'sides.R.select = "runs.a"', GOLDEN, "several modules would read"),
        (TWO_MODULES + 'sides.R.results = "results/b_py.json"', SIDES, "could never disagree"),
        (TWO_MODULES + 'sides.r.sheet = "x"', SIDES, 'Did you mean "R"?'),
        (TWO_MODULES + "sides.R.optional = true", SIDES, "unknown key"),
        (TWO_MODULES + 'key = ["a"]\nby_position = true', SIDES, 'contradicts "key"'),
        (TWO_MODULES + 'key = ["a", "a"]', SIDES, "each column once"),
        ('[pipeline]\nrun = ["make"]\noutputs = ["!*.log"]', SIDES, "only leaves files out"),
    ],
)
def test_mistakes(project, text, sides, words):
    project.registry(text, sides)
    done = project.run("audit")
    assert (done.code, words in done.err) == (2, True)


@pytest.mark.parametrize(
    ("line", "encoding", "code", "said"),
    [
        ('about = "Модель"', "cp1251", 2, "tolerances.toml:12: is not UTF-8"),
        ('about = "МНК"', "cp1251", 2, "is not UTF-8"),
        ('about = "回帰モデル"', "shift_jis", 2, "is not UTF-8"),
        ("# Модель", "cp1251", 0, "PASS"),
        ('about = "Größe"', "cp1252", 0, "read as Windows-1252"),
    ],
)
def test_a_registry_is_never_shown_as_other_letters(project, line, encoding, code, said):
    project.results(py={"x": 1 / 3}, R={"x": 1 / 3})
    project.write(REGISTRY, f"{SIDES}\n[modules.m]\n{line}\nrel_est = 1e-6\n".encode(encoding))
    done = project.run("audit")
    assert (done.code, said in done.text) == (code, True)


def test_comments_in_another_encoding_survive_an_edit(project):
    project.results(py={"x": 1 / 3}, R={"x": 1 / 3})
    text = f"# Модель — первая\n{YAML_SIDES}modules:\n  m: {{rel_est: 5e-5}}\n".encode("cp1251")
    path = project.write("registry/tolerances.yaml", text)
    assert project.run("tighten").code == 0
    assert path.read_bytes() == text.replace(b"5e-5", b"1e-6")
