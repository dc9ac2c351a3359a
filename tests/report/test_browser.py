"""The HTML report in Chromium, driven from a frame around it so that the page stays as it is."""

import html
import json
import os
import re
import shutil

import pytest

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")

DRIVER = """<iframe src="audit.html"></iframe><pre></pre><script>
addEventListener("load", () => {
  const page = frames[0].document, form = page.getElementById("filter"), seen = {};
  const table = page.getElementById("budget-0").closest("table");
  const headers = [...table.tHead.rows[0].cells];
  const at = headers.findIndex((cell) => cell.textContent === "Budget");
  const shown = () => [...table.tBodies[0].rows].filter((row) => !row.hidden);
  const column = (index) => shown().map((row) => row.cells[index].innerText);
  const filter = (words, status) => {
    form.elements.words.value = words;
    form.elements.status.value = status;
    form.dispatchEvent(new Event("input"));
    return [column(0), page.querySelectorAll(".point:not(.dimmed)").length];
  };
  seen.words = filter("wide", "");
  seen.status = filter("", "over");
  seen.points = filter("", "")[1];
  headers[at].click();
  seen.rising = column(at).map(parseFloat);
  headers[at].click();
  seen.falling = column(at).map(parseFloat);
  seen.fetched = frames[0].performance.getEntriesByType("resource").length;
  document.querySelector("pre").textContent = JSON.stringify(seen);
});
</script>"""
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
--disable-component-update --disable-sync --allow-file-access-from-files --dump-dom"""
if hasattr(os, "geteuid") and os.geteuid() == 0:
    FLAGS += " --no-sandbox"  # Chromium refuses to start its sandbox as root.


def test_the_page_filters_and_sorts_offline(mixed, tmp_path):
    mixed.run("audit", "--output", "audit.html")
    driver = mixed.write("driver.html", DRIVER)
    profile = f"--user-data-dir={tmp_path / 'profile'}"
    done = mixed.spawn("chromium", *FLAGS.split(), profile, driver.as_uri(), timeout=120)
    assert json.loads(html.unescape(re.search(r"<pre>(.*?)</pre>", done.out)[1])) == {
        "words": [["wide", "wide"], 2],
        "status": [["breach"], 1],
        "points": 5,
        "rising": [1e-6, 1e-6, 1e-5, 2e-5, 0.5],
        "falling": [0.5, 2e-5, 1e-5, 1e-6, 1e-6],
        "fetched": 0,
    }
