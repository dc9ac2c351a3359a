"""The HTML report in Chromium, driven from a frame around it so that the page stays as it is."""

import html
import json
import os
import re
import shutil

import pytest

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")

DRIVER = """<iframe src="audit.html" %s></iframe><pre></pre><script>
addEventListener("load", () => {
  const page = frames[0].document, form = page.getElementById("filter"), seen = {};
  const visible = (selector) => [...page.querySelectorAll(selector)].filter(
    (element) => element.checkVisibility({ visibilityProperty: true }));
  const header = (section, title) =>
    visible(`#${section} th`).find((cell) => cell.textContent === title);
  const column = (section, title) => visible(`#${section} tbody tr`).map(
    (row) => row.cells[header(section, title).cellIndex].textContent);
  const sort = (section, title) => {
    header(section, title).querySelector("button").focus();
    page.activeElement.click();
    return column(section, title);
  };
  const filter = (words, status = "") => {
    form.elements.words.value = words;
    form.elements.status.value = status;
    form.dispatchEvent(new Event("input"));
  };
  %s
  document.querySelector("pre").textContent = JSON.stringify(seen);
});
</script>"""
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
--disable-component-update --disable-sync --allow-file-access-from-files --dump-dom"""
if hasattr(os, "geteuid") and os.geteuid() == 0:
    FLAGS += " --no-sandbox"  # Chromium refuses to start its sandbox as root.


def browse(project, script, frame='width="360"'):
    """What the script put in `seen`."""
    project.run("audit", "--output", "audit.html")
    driver = project.write("driver.html", DRIVER % (frame, script))
    profile = f"--user-data-dir={project.root.parent / 'profile'}"
    done = project.spawn("chromium", *FLAGS.split(), profile, driver.as_uri(), timeout=120)
    return json.loads(html.unescape(re.search(r"<pre>(.*?)</pre>", done.out)[1]))


@pytest.fixture
def long_module(project):
    project.registry("[modules.m]\nrel_est = 1e-6\nrel_se = 1e-6")
    rows = {f"x{number}": (number, 0.5) for number in range(1, 81)}
    project.results(py=rows | {"x80": (81, 0.5)}, R=rows)
    return project


def test_the_page_filters_and_sorts_offline_on_a_phone(mixed):
    script = """
      const state = () => [column("all-budgets", "Module"), visible(".plot a").length];
      filter("WIDE est");
      seen.words = state();
      filter("", "over");
      seen.status = state();
      filter("nothing has this");
      seen.sections = visible("#filtered section").length;
      filter("");
      seen.points = visible(".plot a").length;
      seen.rising = sort("all-budgets", "Budget");
      seen.falling = sort("all-budgets", "Budget");
      seen.margins = sort("all-budgets", "Margin");
      seen.fetched = frames[0].performance.getEntriesByType("resource").length;
      seen.overflows = page.documentElement.scrollWidth > frames[0].innerWidth;
    """
    assert browse(mixed, script) == {
        "words": [["wide"], 1],
        "status": [["breach"], 1],
        "sections": 0,
        "points": 5,
        "rising": ["1e-6", "1e-6", "1e-5", "2e-5", "0.5"],
        "falling": ["0.5", "2e-5", "1e-5", "1e-6", "1e-6"],
        "margins": ["2.00e-6", "2", "inf", "", ""],
        "fetched": 0,
        "overflows": False,
    }


def test_a_long_table_shows_its_first_rows_and_sorts_them_all(long_module):
    script = """
      seen.first = column("row-by-row", "Row").length;
      sort("row-by-row", "Row");
      seen.last = sort("row-by-row", "Row").slice(0, 3);
      filter("x9");
      seen.found = column("row-by-row", "Row");
      filter("");
      visible(".more")[0].click();
      seen.all = [column("row-by-row", "Row").length, visible(".more").length];
    """
    assert browse(long_module, script) == {
        "first": 100,
        "last": ["x80", "x80", "x79"],
        "found": ["x9", "x9"],
        "all": [160, 0],
    }


def test_without_script_every_row_shows_and_no_control_does(long_module):
    script = """
      seen.rows = column("row-by-row", "Row").length;
      seen.controls = visible("input, select, button").length;
    """
    seen = browse(long_module, script, frame='sandbox="allow-same-origin"')
    assert seen == {"rows": 160, "controls": 0}


def test_tolerances_sort_by_size_and_fit_a_phone(recorded):
    script = """
      seen.sizes = sort("all-assertions", "Tolerance").map((text) => text.match(/=([^,]*)/)[1]);
      filter("", "loose");
      seen.loose = [column("all-assertions", "Status"), visible(".plot a").length];
      seen.scrolls = visible(".stackable .scroll").some((box) => box.scrollWidth > box.clientWidth);
    """
    assert browse(recorded, script) == {
        "sizes": ["1.1e-4", "5e-4", "0.01", "0.01", "0.5", "4"],
        "loose": [["loose", "loose"], 2],
        "scrolls": False,
    }
