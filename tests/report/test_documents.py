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

from scenario import REGISTRY, REPOSITORY, schema

FORMS = ("markdown", "html", "latex", "csv", "junit", "github", "json")
each_form = pytest.mark.parametrize("form", FORMS)


def report(project, form):
    return project.run("audit", "--format", form).out


def summary(project, *arguments):
    text = project.run("audit", "--format", "markdown", *arguments).out
    return text.partition("## Summary")[2].partition("\n## ")[0].strip().replace("\\", "")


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


def test_the_summary_follows_the_evidence(mixed):
    failing = summary(mixed)
    mixed.results("breach", py={"x": 1})
    passing = summary(mixed)
    assert "fails" in failing
    assert "fails" not in passing
    for words in ("Least squares", "these fixtures", "methodological", "vacuous", "50% of an est"):
        assert words in passing
    for text in (failing, passing):
        assert 6 <= len(re.findall(r"\.(?: [A-Z]|$)", text)) <= 10
        assert "correct" not in text


def test_the_summary_of_a_real_harness(statspai):
    text = summary(statspai, "--registry", "tolerances.toml")
    assert 6 <= len(re.findall(r"\.(?: [A-Z]|$)", text)) <= 10
    assert "64 modules" in text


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
    assert not {"em", "img", "code"} & set(page.tags)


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
