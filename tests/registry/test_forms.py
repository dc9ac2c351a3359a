"""Finding a registry, and reading it as TOML, YAML or a Python dict."""

import pytest

from scenario import FROM_PYTHON, REGISTRY, SIDES, YAML_SIDES


@pytest.fixture(autouse=True)
def _results(project):
    project.results(py={"x": 1}, R={"x": 1})


def values(done):
    return [budget["value"] for budget in done.json["budgets"]]


def test_it_is_found_from_a_folder_below(project, monkeypatch):
    project.registry("[modules.m]\nrel_est = 1e-6")
    monkeypatch.chdir(project.root / "results")
    assert project.audit().code == 0


def test_pyproject_may_name_it_and_root_defaults_to_its_folder(project):
    project.write("claims.toml", SIDES.replace('root = ".."', "") + "[modules.m]\nrel_est = 0")
    assert "parity-audit init" in project.run("audit").err
    project.write("pyproject.toml", '[tool.parity-audit]\nregistry = "claims.toml"')
    assert project.audit().code == 0


def test_two_candidates_are_refused(project):
    project.registry("[modules.m]\nrel_est = 1e-6")
    project.write("registry/tolerances.yml", YAML_SIDES)
    assert "Remove one" in project.run("audit").err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_line_ends_and_letter_case_change_nothing(project, encoding, line_end):
    project.registry('[modules.m]\nabout = "Société"\nrel_est = 1e-5')
    clean = project.audit().json
    messy = project.read().replace("rel_est", "  Rel_Est ").replace("\n", f" {line_end}")
    project.write(REGISTRY, messy.encode(encoding))
    assert project.audit().json == clean


def test_yaml_reads_3e_6_as_a_number_and_2020_as_a_name(project):
    (project.root / "results/m_py.json").rename("results/2020_py.json")
    (project.root / "results/m_R.json").rename("results/2020_R.json")
    modules = "modules:\n  2020:\n    rel_est: 3e-6\n    exact: [n]\n"
    project.write("registry/tolerances.yaml", YAML_SIDES + modules)
    assert values(project.audit()) == [3e-6]


BOMB = "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i},' * 9}]\n" for i in range(9))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("modules:\n  m: {rel_est: yes}", "not a boolean"),
        ("modules:\n  m: {rel_est: .inf}", "finite"),
        ("modules:\n  m: {rel_est: }", "finite"),
        ("modules:\n  m: {rel_est: 1, rel_est: 2}", "appears twice"),
        ("modules: &a {m: *a}", "no finished anchor"),
        ("modules: {m: {rel_est: 0}}\n---\na: 1", "second YAML document"),
        ("modules: [", "not valid YAML"),
        (f"a0: &a0 1\n{BOMB}", "aliases expand"),
    ],
)
def test_yaml_mistakes(project, text, words):
    project.write("registry/tolerances.yaml", YAML_SIDES + text)
    done = project.run("audit")
    assert done.code == 2
    assert words in done.err


def test_a_python_dict_is_parsed_never_run_and_may_be_annotated(project):
    project.write("compare.py", "open('ran', 'w')\nTOL: dict = {'m': dict(rel_est=5e-2)}")
    project.registry('[modules.m]\nrel_est = { grade = "B", reason = "noise" }', FROM_PYTHON)
    (budget,) = project.audit().json["budgets"]
    assert (budget["value"], budget["grade"], budget["file"]) == (0.05, "B", "compare.py")
    assert not (project.root / "ran").exists()


@pytest.mark.parametrize(
    ("code", "registry", "words"),
    [
        ("TOLS = {}", "", 'Did you mean "TOLS"?'),
        ("TOL = {'m': {'rel_est': f()}}", "", "never run"),
        ("TOL = {'m': {'rel_est': 1}}\nTOL['m']['rel_est'] = 2", "", "more than once"),
        ("TOL = {'m': {'rel_est': 1}}\nTOL.update(x)", "", "more than once"),
        ("TOL = {'m': {'rel_est': 1, 'rel_est': 2}}", "", "appears twice"),
        ("TOL = {'m': {'rel_est': True}}", "", "not a boolean"),
        ("TOL = {**OTHER}", "", "computed"),
        ("TOL = {", "", "not valid Python"),
        ("TOL = {'m': {'rel_est': 1}}", "[modules.m]\nrel_est = 2", "is also set"),
    ],
)
def test_python_mistakes(project, code, registry, words):
    project.write("compare.py", code)
    project.registry(registry, FROM_PYTHON)
    done = project.run("audit")
    assert done.code == 2
    assert words in done.err
