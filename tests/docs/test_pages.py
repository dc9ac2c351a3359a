"""The commands and code of every page, run as a reader would run them."""

import re
import shutil
import sys
import tomllib

import jsonschema
import pytest

from scenario import REPOSITORY, environment, schema

PAGES = sorted(
    path.relative_to(REPOSITORY).as_posix()
    for pattern in ("README.md", "docs/*.md", "examples/*/README.md")
    for path in REPOSITORY.glob(pattern)
)
FROM_AN_EMPTY_FOLDER = [
    f"docs/{name}.md"
    for name in ("adopting", "compare", "coverage", "file-forms", "row-names", "tests")
]
TUTORIAL = "examples/local_linear/README.md"


def blocks(page, language):
    text = (REPOSITORY / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def having(language):
    return pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, language)])


def as_pattern(shown):
    return ".*".join(re.escape(" ".join(part.split())) for part in shown.split("…"))


@pytest.fixture
def checkout(project, page):
    for folder in ("examples", "registry") if page not in FROM_AN_EMPTY_FOLDER else ():
        shutil.copytree(REPOSITORY / folder, project.root / folder)
    return project


@pytest.mark.posix
@having("console")
def test_the_commands_print_what_is_shown(checkout, page, tmp_path):
    steps = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks(page, "console")), re.M)
    script = "".join(f'{command}\necho "<exit $?>"\n' for command, _ in steps)
    # No page may need R or an optional package.
    absent = tmp_path / "absent"
    absent.mkdir()
    for name in ("nprobust", "diff_diff"):
        (absent / f"{name}.py").write_text("raise ImportError")
    (absent / "Rscript").symlink_to(shutil.which("false"))
    env = {"TMPDIR": str(tmp_path), "COLUMNS": "80", "PYTHONPATH": str(absent)}
    env["PATH"] = f"{absent}:{environment()['PATH']}"
    before = checkout.snapshot()

    session = checkout.spawn("sh", "-c", f"exec 2>&1\n{script}", env=env)

    outcomes = re.findall(r"(.*?)<exit (\d+)>\n", session.out, re.DOTALL)
    for (command, shown), (output, status) in zip(steps, outcomes, strict=True):
        assert int(status) == int(command.endswith("# exits 1")), f"{command}\n{output}"
        assert re.search(as_pattern(shown), " ".join(output.split())), f"{command}\n{output}"
    if page == TUTORIAL:
        assert [status for _, status in outcomes].count("1") == 1
        assert checkout.snapshot() == before, "its bug is planted in a copy"


@having("python")
def test_the_python_runs(checkout, page):
    code = "\n".join(blocks(page, "python"))
    done = checkout.spawn(sys.executable, "-c", code, env={"PYTHONPATH": "examples/local_linear"})
    assert done.code == 0, done.err


@having("r")
def test_the_r_runs(checkout, page, rscript):
    checkout.run("init", "--r-helper", "parity_results.R")
    checkout.write("page.R", "\n".join(blocks(page, "r")))
    assert checkout.spawn(rscript, "page.R").code == 0
    assert "wt" in checkout.run("show", "ols_R.json").out


@having("toml")
def test_the_registries_fit_the_schema(page):
    for block in blocks(page, "toml"):
        jsonschema.validate(tomllib.loads(block), schema("registry"))


@pytest.mark.parametrize("page", PAGES)
def test_the_links_lead_somewhere(page):
    path = REPOSITORY / page
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", path.read_text(encoding="utf-8")):
        file = path.parent / target if target else path
        assert file.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", file.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [title.lower().replace(" ", "-") for title in titles]
