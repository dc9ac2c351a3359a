"""In every form, no number changes or goes missing unseen, and each is counted once."""

import random
import re
import zlib

import numpy as np
import pytest

from every_form import BINARIES, FORMS, TEXTS, random_fit

# The scanner: digits with at most one point, unless they continue a word.
NUMBER = re.compile(r"(?<![A-Za-z\d])(?:\d+\.\d+|\d+)")
# These have no headers, so there is nothing to rename.
UNNAMED_COLUMNS = ("models.", "matrix.txt", "fit.npy")


@pytest.fixture(params=FORMS)
def form(request):
    return request.param


@pytest.fixture
def fit(form):
    return random_fit(zlib.crc32(form.encode()))


@pytest.fixture
def compare(project, form, fit):
    project.write(f"ref/{form}", FORMS[form](fit))

    def against_the_fit(content, *flags):
        project.write(f"new/{form}", content)
        return project.run("compare", f"new/{form}", f"ref/{form}", "--format", "json", *flags)

    return against_the_fit


def with_each_number(fit, form, change):
    """The fit with one number changed: one of each column, and those beside the table."""
    rng = random.Random(form)
    for quantity in fit.table:
        table = fit.table.copy()
        term = rng.choice(list(table.index))
        table.loc[term, quantity] = change(table.loc[term, quantity])
        yield f"{term} {quantity}", fit._replace(table=table)
    if form in TEXTS:
        yield "r2", fit._replace(r2=change(fit.r2))


def not_compared(done):
    coverage = done.json["coverage"]
    return coverage["one_sided"] + coverage["unread"] + coverage["unbudgeted"]


def test_the_counts_add_up_to_the_numbers_in_the_files(compare, form, fit):
    content = FORMS[form](fit)
    done = compare(content, "--strict")
    assert done.code == 0, done.text
    in_a_file = (
        fit.table.size if form in BINARIES else len(NUMBER.findall(content.replace("\n> ", "")))
    )
    coverage = done.json["coverage"]
    assert sum(coverage.values()) == 2 * in_a_file
    assert coverage["compared"] >= 2 * (fit.table.size + (2 if form in TEXTS else 0))


def test_a_changed_number_fails(compare, form, fit):
    changes = list(with_each_number(fit, form, lambda value: round(value * 1.01, 4)))
    if form in TEXTS:
        changes.append(("n", fit._replace(n=fit.n + 1)))
    verdicts = {what: compare(FORMS[form](changed)).code for what, changed in changes}
    assert verdicts == dict.fromkeys(verdicts, 1)


def test_a_blanked_number_fails(compare, form, fit):
    changes = with_each_number(fit, form, lambda _: np.nan)
    verdicts = {what: compare(FORMS[form](changed)).code for what, changed in changes}
    assert verdicts == dict.fromkeys(verdicts, 1)


@pytest.mark.parametrize("quantity", ["estimate", "se", "p"])
def test_a_lost_column_fails_or_is_counted(compare, form, fit, quantity):
    tables = [fit.table.drop(columns=quantity)]
    if not form.startswith(UNNAMED_COLUMNS) and (form != "arima.txt" or quantity == "p"):
        tables.append(fit.table.rename(columns={quantity: "other"}))
    for table in tables:
        done = compare(FORMS[form](fit._replace(table=table)))
        assert done.code != 0 or (quantity == "p" and not_compared(done) >= len(table)), done.text


@pytest.mark.parametrize("form", [form for form in TEXTS if form != "wrapped.log"])
def test_no_more_numbers_can_change_unnoticed_than_are_said_to_be_ignored(compare, form, fit):
    text = FORMS[form](fit)
    ignored_in_a_file = compare(text).json["coverage"]["ignored"] // 2
    results = fit.table.abs().to_numpy()
    unnoticed = []
    for number in NUMBER.finditer(text):
        if float(number[0]) not in results:
            digit = str((int(text[number.start()]) + 2) % 9 + 1)
            if compare(text[: number.start()] + digit + text[number.start() + 1 :]).code == 0:
                unnoticed.append(number[0])
    assert len(unnoticed) <= ignored_in_a_file, unnoticed
