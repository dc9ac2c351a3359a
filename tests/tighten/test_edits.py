"""Only the digits of the changed numbers move."""

import stat

import pytest

from scenario import FROM_PYTHON, REGISTRY, SIDES, STATA, YAML_SIDES

YAML = "registry/tolerances.yaml"

# Each @ is a budget of 0.02, which becomes 1e-6. Every other 0.02 must stay.
TOML_FORMS = [
    "[modules.m]\nrel_est=@# was 0.02, é",
    "[modules.m]\nabout = '''\nrel_est = 0.02\n'''\n'rel_est'\t=  @\nrel_se = @",
    '[modules.m]\nrel_est = { reason = "value = 0.02 }", value = @ }\n',
    "[modules]\nm.rel_est.value = @\nm.rel_se = { value = 0.02, frozen = true }\n",
    '[modules."m".rel_est]\nvalue = @\nloosened = { from = 0.02, reason = "x" }\n',
    '[modules]\nm = { rel_est = @, override = [\n  { rows = ["y"], rel_est = @ }, # 0.02\n] }\n',
    "[modules.m]\nrel_est = 0\n[[modules.m.override]]\nrows = ['x']\nrel_se = 0\n"
    "[[modules.m.override]]\nrows = ['y']\n[modules.m.override.rel_se]\nvalue = @\n",
]
YAML_FORMS = [
    "modules:\n  m:\n    # é rel_est: 0.02\n    rel_est:   @   # 0.02",
    "modules: {m: {rel_est: '@', rel_se: \"@\"}}\n",
    "modules:\n  m:\n    about: |\n      rel_est: 0.02\n    rel_est:\n      value: !!float @\n",
    "modules:\n  m:\n    rel_est: &unused @\n    override:\n    - rows: [y]\n      rel_se: @\n",
]
PYTHON_FORMS = [
    'OTHER = {"m": {"rel_est": 0.02}}\nTOL = {"m": {"rel_est": @}}  # 0.02',
    'é = "é"; TOL = {\n\t"m": dict(rel_est=(@),  # é\n rel_se=@),\n}\n',
]
CASES = [
    *((REGISTRY, f"{SIDES}\n{form}") for form in TOML_FORMS),
    *((YAML, YAML_SIDES + form) for form in YAML_FORMS),
    *(("compare.py", form) for form in PYTHON_FORMS),
]


@pytest.fixture(autouse=True)
def _results(project):
    rows = {"x": (1, 1), "y": (2, 1)}
    project.results(py=rows, R=rows)


@pytest.mark.parametrize(("file", "template"), CASES)
@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("cp1252", "\r\n"), ("utf-16", "\r\n")],
)
@pytest.mark.posix
def test_the_edit_and_its_patch_change_only_the_numbers(
    project, file, template, encoding, line_end
):
    def with_value(value):
        return template.replace("@", value).replace("\n", line_end).encode(encoding)

    if file == "compare.py":
        project.registry("", FROM_PYTHON)
    path = project.write(file, with_value("0.02"))
    path.chmod(0o640)
    before = project.snapshot()

    preview = project.run("tighten", "--dry-run")
    assert (preview.code, project.snapshot()) == (0, before)
    assert project.run("tighten").code == 0
    assert project.snapshot() == before | {file: with_value("1e-6")}
    assert stat.S_IMODE(path.stat().st_mode) == 0o640

    project.git("apply", "--reverse", input=preview.raw)
    assert project.snapshot() == before


@pytest.mark.parametrize("written", ["2e-2", "2.0E-2", "+0.020", "2_0e-3", "1", "0x1"])
def test_any_spelling_of_a_number_is_replaced_whole(project, written):
    project.registry(f"[modules.m]\nrel_est = {written} # note")
    project.run("tighten")
    assert project.read().endswith("rel_est = 1e-6 # note\n")


def test_with_nothing_to_do_nothing_is_written(project):
    path = project.registry("[modules.m]\nrel_est = 1e-6")
    before = path.stat()
    assert project.run("tighten", "--check")[:3] == (0, "", "Nothing to tighten.\n")
    assert project.run("tighten").code == 0
    assert (path.stat().st_ino, path.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


def test_check_prints_the_patch_and_exits_1(project):
    project.registry('[modules.m]\nrel_est = { value = 0.02, reason = "a|b is 2%" }')
    done = project.run("tighten", "--check")
    assert done.code == 1
    assert done.out.startswith("diff --git a/registry/tolerances.toml")
    assert "m rel_est 0.02 0 1e-6 Re-read these reasons" in " ".join(done.err.split())
    markdown = project.run("tighten", "--dry-run", "--format", "markdown").out
    assert "| m | rel_est | 0.02 | 0 | 1e-6 |" in markdown
    assert r"a\|b is 2%" in markdown


def test_the_patch_applies_from_the_top_of_a_repository_with_an_odd_path(project, monkeypatch):
    file = "sub dir/régistre.toml"
    project.write(file, f"{SIDES}[modules.m]\nrel_est = 0.02\n")
    project.commit()
    monkeypatch.chdir("sub dir")
    patch = project.run("tighten", "--dry-run", "--registry", "régistre.toml").raw
    project.git("apply", input=patch)
    assert project.read(file).endswith("1e-6\n")


@pytest.mark.posix
def test_a_symlinked_registry_stays_a_link(project):
    real = project.write("elsewhere.toml", f"{SIDES}[modules.m]\nrel_est = 0.02\n")
    (project.root / "registry").mkdir()
    (project.root / REGISTRY).symlink_to(real)
    project.run("tighten")
    assert (project.root / REGISTRY).is_symlink()
    assert real.read_text().endswith("1e-6\n")


@pytest.mark.parametrize(
    ("file", "text", "words"),
    [
        (YAML, YAML_SIDES + "modules: {m: {rel_est: &a 0.02, rel_se: *a, abs_se: 1}}", "alias *a"),
        ("compare.py", "TOL = {'m': {'rel_est': 2 / 100, 'rel_se': 0.02}}", "computed as 2 / 100"),
        ("compare.py", "A = 0.02\nTOL = {'m': {'rel_est': A}}", "from the name A"),
    ],
)
def test_an_edit_that_cannot_be_precise_changes_nothing(project, file, text, words):
    if file == "compare.py":
        project.registry("", FROM_PYTHON)
    project.write(file, text)
    before = project.snapshot()
    done = project.run("tighten")
    assert (done.code, project.snapshot()) == (2, before)
    assert words in done.err


@pytest.mark.parametrize(
    ("file", "content", "code"),
    [
        ("n_R.json", None, 1),
        ("n_Stata.json", "", 2),
        ("n_Stata.json", '{"rows": [{"statistic": "other", "estimate": 1}]}', 1),
    ],
)
def test_a_module_without_all_its_evidence_is_left_alone(project, file, content, code):
    project.registry("[modules.m]\nrel_est = 0.02\n[modules.n]\nrel_est = 0.02", SIDES + STATA)
    project.results("n", py={"x": 1}, R={"x": 1}, Stata={"x": 1})
    path = project.write(f"results/{file}", content or "")
    if content is None:
        path.unlink()
    assert project.run("tighten").code == code
    assert project.read().endswith("rel_est = 1e-6\n[modules.n]\nrel_est = 0.02\n")


def test_only_the_named_modules_change(project):
    project.registry("[modules.m]\nrel_est = 0.02\n[modules.n]\nrel_est = 0.02")
    project.results("n", py={"x": 1}, R={"x": 1})
    changes = project.run("tighten", "n", "--format", "json").json["changes"]
    assert [(c["module"], c["old"], c["new"], c["observed"]) for c in changes] == [
        ("n", 0.02, 1e-6, 0)
    ]
