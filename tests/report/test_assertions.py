import csv
import io
import re
import shutil
from xml.etree import ElementTree

import pytest

from scenario import REGISTRY, SIDES

FIT = "tests/test_fit.py"
VACUOUS, LOOSEST, LOOSE, FRAGILE, OK = 8, 7, 6, 9, 5


def report(project, form, *arguments):
    return project.run("audit", "--format", form, *arguments).out


def lines(pattern, text):
    return [int(line) for line in re.findall(pattern, text)]


def test_documents_lead_with_what_cannot_fail_and_then_the_loosest(recorded):
    markdown, html = report(recorded, "markdown"), report(recorded, "html")
    assert lines(rf"\| {FIT}:(\d)", markdown) == [VACUOUS, LOOSEST, LOOSE, FRAGILE]
    everything = html.partition("<h2>All assertions")[2]
    assert lines(rf">{FIT}:(\d)<", everything) == [VACUOUS, LOOSEST, LOOSE, FRAGILE, OK]
    annotated = lines(rf"::warning file={FIT},line=(\d)", report(recorded, "github"))
    assert annotated == [VACUOUS, LOOSEST, LOOSE]
    assert f"1. Mend the assertion at {FIT}:{VACUOUS}" in markdown
    assert "1 cannot catch a wrong answer, 2 can be tightened and 1 has not been rec" in markdown
    assert "<img" not in html
    assert r"\<img src=x\> \| \*y\*" in markdown


def test_tests_alone_bring_no_talk_of_modules(recorded):
    for form in ("markdown", "html", "latex", "github"):
        text = report(recorded, form).split("<body>")[-1]
        assert not re.search(r"(?i)\b(module|side|budget|tier|lock)s?\b", text), form


def test_the_chart_has_a_point_for_each_recorded_assertion(recorded):
    html = report(recorded, "html")
    points = re.findall(rf'"#(\S*)" tabindex.*{FIT}:(\d).*<svg x="(.*?)%" y="(.*?)%">', html)
    for anchor, line, _, _ in points:
        assert re.search(rf'<tr id="{anchor}".*>{FIT}:{line}<', html)
    widest_last = sorted((float(x), int(line)) for _, line, x, _ in points)
    lowest_last = sorted((float(y), int(line)) for _, line, _, y in points)
    for order in (widest_last, lowest_last):
        assert [line for _, line in order] == [FRAGILE, OK, LOOSE, LOOSEST, VACUOUS]
    assert "Not shown: 1 assertion" in html


def test_junit_fails_a_file_only_when_strict_and_skips_one_that_never_ran(recorded):
    def outcomes(*arguments):
        cases = ElementTree.fromstring(report(recorded, "junit", *arguments)).iter("testcase")
        return {case.get("name"): [child.tag for child in case] for case in cases}

    others = {"tests/test_later.py": ["skipped"], "registry and lock": []}
    assert outcomes() == {FIT: ["system-out"]} | others
    assert outcomes("--strict") == {FIT: ["failure"]} | others


def test_assertions_leave_the_columns_of_budgets_as_they_are(recorded):
    def rows():
        return list(csv.DictReader(io.StringIO(report(recorded, "csv"))))

    recorded.results(py={"x": 1}, R={"x": 1})
    recorded.registry("[modules.m]\nrel_est = 1e-6", SIDES)
    (alone,) = rows()
    recorded.write(REGISTRY, recorded.read() + '[tests]\npaths = ["tests"]\n')
    budget, *assertions = rows()
    assert list(budget.items())[: len(alone)] == list(alone.items())
    statuses = [each["status"] for each in assertions]
    assert statuses == ["vacuous", "loose", "loose", "fragile", "ok", "unrun"]
    assert float(assertions[1]["share"]) == pytest.approx(2e-4, rel=0.01)
    assert report(recorded, "html").count("<figure>") == 2


def test_without_a_recording_nothing_is_called_sound(unrecorded):
    markdown = report(unrecorded, "markdown")
    assert "1 cannot catch a wrong answer and 5 have not been recorded" in markdown
    assert "`parity-audit record -- pytest`" in markdown
    assert "<figure>" not in report(unrecorded, "html")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_the_latex_counts_them_by_file_and_compiles(recorded):
    recorded.run("audit", "--output", "audit.tex")
    assert r"fit.py & 5 & 1 & 2 & 1 & 0 & 1 \\" in recorded.read("audit.tex")
    done = recorded.spawn("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "audit.tex")
    assert done.code == 0, done.out


def test_a_test_file_that_does_not_parse_is_the_first_thing_to_mend(unrecorded):
    unrecorded.write("tests/test_broken.py", "assert_allclose(1, 1, rtol=")
    markdown = report(unrecorded, "markdown")
    assert "The audit could not be completed" in markdown
    assert re.search(r"1\. Mend .*tests/test_broken.py", markdown)
    assert ElementTree.fromstring(report(unrecorded, "junit")).get("errors") == "1"
