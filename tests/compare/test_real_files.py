import json
import re

import pytest

PRINTED = """r_xtable.tex r_stargazer.tex r_kable.md r_summary_print.txt py_summary_print.txt
py_summary_as_csv.csv py_to_markdown.md py_summary_col.csv stata_esttab_se.csv stata_esttab.tex
stata_esttab_default_t.csv stata_outreg2.txt julia_regressiontables.tex paper_table.csv
paper_table.md paper_table_inline.md paper_table.tex"""


def test_statsmodels_against_r_with_no_options(project, corpus):
    files = (corpus / "inputs" / n for n in ("py_summary2_to_csv.csv", "r_broom_write_csv2.csv"))
    assert project.run("compare", *files).code == 0


@pytest.mark.parametrize("name", PRINTED.split())
def test_any_last_digit_that_is_read_matters(project, corpus, name):
    original = corpus / "inputs" / name
    text, read = original.read_bytes(), project.run("show", original, "--format", "json").json
    assert project.run("compare", original, original).code == 0
    tried = 0
    for number in re.finditer(rb"\.\d+", text):
        at = number.end() - 1
        digit = b"8" if text[at:].startswith(b"9") else bytes([text[at] + 1])
        changed = project.write(name, text[:at] + digit + text[at + 1 :])
        shown = project.run("show", changed, "--format", "json")
        if json.loads(shown.out).get("rows") != read["rows"]:
            tried += 1
            done = project.run("compare", changed, original)
            assert done.code == 1 or "differs in the digits printed" in done.text, number
            assert project.run("compare", changed, original, "--rel", 0).code == 1, number
    assert tried >= 8


def test_reports_before_and_after_an_upgrade(project, corpus):
    old, new = (corpus / f"did-reports/diff-diff-{version}.json" for version in ("3.3.2", "3.13.0"))
    (forward,) = project.run("compare", new, old, "--format", "json").json["files"]
    changed = {cell["row"] for each in forward["quantities"] for cell in each["differences"]}
    power = {f"pretrends_power.{key}" for key in ("mdv", "mdv_share_of_att", "covariance_source")}
    assert changed >= power | {"bacon.forbidden_weight"}
    assert not changed & {"headline_metric.value", "parallel_trends.joint_p_value"}
    (backward,) = project.run("compare", old, new, "--format", "json").json["files"]
    assert "pretrends_power.max_abs_pre_violation" in set(forward["new"]) & set(backward["missing"])
