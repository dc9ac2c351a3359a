import csv
import io
import re
import shutil
import tomllib
from html.parser import HTMLParser
from xml.etree import ElementTree

import jsonschema
import pytest
from markdown_it import MarkdownIt

from parity_audit._render.markdown import Step, Steps, to_markdown
from scenario import REGISTRY, REPOSITORY, schema

FORMS = ("markdown", "html", "latex", "csv", "junit", "github", "json")
each_form = pytest.mark.parametrize("form", FORMS)


def report(project, form):
    return project.run("audit", "--format", form).out


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, _attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        self.texts.append(data)


@each_form
def test_the_same_input_gives_the_same_bytes_anywhere(mixed, form, tmp_path):
    mixed.commit()
    moved = shutil.copytree(mixed.root, tmp_path / "moved")
    command = "parity-audit", "audit", "--format", form, "--output"
    first = mixed.spawn(*command, tmp_path / "1", env={"PYTHONHASHSEED": "1", "COLUMNS": "60"})
    mixed.spawn(*command, tmp_path / "2", env={"PYTHONHASHSEED": "2"}, cwd=moved / "results")
    assert first.code == 1
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


def test_check_fails_on_a_stale_or_missing_copy(mixed):
    mixed.results("breach", py={"x": 1})
    command = "audit", "--output", "AUDIT.md"
    assert mixed.run(*command, "--check").code == 1
    assert [mixed.run(*command).code, mixed.run(*command, "--check").code] == [0, 0]
    mixed.results("wide", py={"x": 1.3})
    before = mixed.snapshot()
    assert (mixed.run(*command, "--check").code, mixed.snapshot()) == (1, before)


@pytest.mark.parametrize("target", [REGISTRY, "results/wide_R.json"])
def test_a_report_never_replaces_its_own_input(mixed, target):
    before = mixed.snapshot()
    assert (mixed.run("audit", "--output", target).code, mixed.snapshot()) == (2, before)


def test_programs_get_every_verdict(mixed):
    budgets = mixed.audit().json["budgets"]
    rows = list(csv.DictReader(io.StringIO(report(mixed, "csv"))))
    assert [row["status"] for row in rows] == [each["status"] for each in budgets]
    cases = ElementTree.fromstring(report(mixed, "junit")).iter("testcase")
    assert [case.get("name") for case in cases if case.find("failure") is not None] == ["breach"]
    line = re.match(rf"::error file={REGISTRY},line=(\d+)", report(mixed, "github"))[1]
    assert mixed.read().splitlines()[int(line) - 1] == "rel_est = 1e-6"


@pytest.mark.parametrize("form", [*FORMS, "text"])
def test_no_form_passes_a_control_character_on(awkward, form):
    text = report(awkward, form)
    assert "\x1b" not in text
    assert "\n::error::" not in text


@pytest.mark.parametrize("form", ["markdown", "html"])
def test_text_stays_text_on_a_page(awkward, texts, form):
    html = report(awkward, form)
    page = Page(MarkdownIt().enable("table").render(html) if form == "markdown" else html)
    assert set(texts) <= set(page.texts)
    assert page.tags.count("script") == (form == "html")
    assert not {"em", "img"} & set(page.tags)
    assert "a" not in page.texts, "backticks make no code"


def test_a_command_in_the_summary_keeps_its_backticks():
    command = "parity-audit explain '`a`` <b>' `"
    html = MarkdownIt().render(to_markdown([Steps([Step("Look.", command)])]))
    assert command in Page(html).texts


def test_rows_show_breaches_first_and_to_the_digits_that_differ(project):
    project.registry("[modules.m]\nrel_est = 1e-9")
    third = 1 / 3
    project.results(py={"a": third + 1e-16, "b": third + 2e-8}, R={"a": third, "b": third})
    rows = report(project, "markdown").partition("### m: fail")[2]
    assert re.findall(r"\| (\w) \| R \| rel_est \| (\S+) \| (\S+)", rows) == [
        ("b", "0.3333333533", "0.3333333333"),
        ("a", "0.333333", "0.333333"),
    ]


def test_each_module_gives_the_places_of_what_was_not_compared(project):
    project.registry("[modules.m]\nrel_est = 1e-6")
    project.results(py={"x": (1, 2), "ours": 3}, R={"x": (1, 2)})
    text = report(project, "markdown")
    assert "| results/m_py.json | 1 | one-sided: the other side has none | ours estimate |" in text
    assert "| results/m_R.json | 1 | unbudgeted: no budget covers it | x se |" in text


@pytest.mark.parametrize("budget", ["0", "1e-300", "1e-6", "1e300"])
@pytest.mark.parametrize("ours", [1, 1 + 1e-15, 1e300, float("inf")])
def test_every_point_lies_in_the_chart_and_links_to_its_row(project, budget, ours):
    project.registry(f"[policy]\nfloor = 0\n[modules.m]\nrel_est = {budget}\nrel_se = 1e-3")
    project.results(py={"x": ours}, R={"x": 1})
    html = report(project, "html")
    points = re.findall(r'<a href="#([^"]*)" tabindex.*<svg x="(.*?)%" y="(.*?)%">', html)
    assert len(points) == 2
    for anchor, x, y in points:
        assert f'<tr id="{anchor}"' in html
        assert 0 < float(x) < 100
        assert 0 < float(y) < 100


def test_text_stays_text_for_programs(awkward, texts):
    reasons = [row["reason"] for row in csv.DictReader(io.StringIO(report(awkward, "csv")))]
    assert reasons[:-1] == ["'" * text.startswith("=") + text for text in texts]
    failures = "".join(ElementTree.fromstring(report(awkward, "junit")).itertext())
    assert all(text in failures for text in texts)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_the_latex_compiles(awkward):
    awkward.run("audit", "--output", "audit.tex")
    done = awkward.spawn("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "audit.tex")
    assert done.code == 0, done.out


def test_the_registry_schema_takes_the_examples_and_refuses_a_typo():
    paths = list(REPOSITORY.glob("registry/*.toml")) + list(REPOSITORY.glob("examples/**/*.toml"))
    assert paths
    for path in paths:
        registry = tomllib.loads(path.read_text(encoding="utf-8"))
        jsonschema.validate(registry, schema("registry"))
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate(registry | {"polcy": {}}, schema("registry"))
