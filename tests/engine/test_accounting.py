"""Each number ends as exactly one of five things."""

from math import inf, isfinite, nan

from hypothesis import given
from hypothesis import strategies as st

from pairs import audited, broken, compared, table
from parity_audit._core.table import SetAside
from parity_audit._engine.accounting import Coverage, accounts_of, coverage_of, unpaired_account
from parity_audit._render.sentences.coverage import uncompared

ROW = {"estimate": 0.5, "se": 0.1, "p": 0.04}


def coverage(evaluation):
    return coverage_of(accounts_of([evaluation]))


def test_each_fate():
    ignoring = (
        'rel_est = 1e-6\nrel_se = 1e-6\n[[modules.m.override]]\nrows = ["t*"]\nignore = "why"'
    )
    ours = {"x": ROW, "y": {"estimate": 1.0}, "time": 3.0, "mine": 1.0}
    asides = (SetAside("a date", "line 1", 3), SetAside(None, "line 2", 2))
    theirs = {"x": ROW, "y": (1.0, 2.0), "time": 4.0, "ticks": 5.0, "#1": 6.0, "R2": 0.3}
    reference = table(theirs, "theirs", unlabelled=["#1"], beside=["R2"], set_aside=asides)
    judged = audited(ignoring, ours, R=reference)
    assert judged.coverage == Coverage(compared=6, ignored=6, unbudgeted=2, one_sided=3, unread=3)
    assert [(each.file, each.place, each.fate) for each in uncompared(judged.accounts)] == [
        ("ours", "x p", "unbudgeted"),
        ("ours", "time estimate", "ignored"),
        ("ours", "mine estimate", "one_sided"),
        ("theirs", "x p", "unbudgeted"),
        ("theirs", "y se", "one_sided"),
        ("theirs", "time estimate", "ignored"),
        ("theirs", "ticks estimate", "ignored"),
        ("theirs", "#1 estimate", "unread"),
        ("theirs", "R2 estimate", "one_sided"),
        ("theirs", "line 1", "ignored"),
        ("theirs", "line 2", "unread"),
    ]


def test_an_unlabelled_number_of_the_same_layout_is_not_unread():
    printed = table({"x": 1.0, "#1": 6.0}, unlabelled=["#1"])
    for sides in (({"x": 1.0}, printed), (printed, {"x": 1.0})):
        assert coverage(compared(*sides, layout="one")) == Coverage(compared=2, one_sided=1)
        assert coverage(compared(*sides)) == Coverage(compared=2, unread=1)


def test_the_subject_is_counted_once_by_its_best_fate():
    ours = {"x": ROW | {"n": 9}, "y": {"estimate": 1.0, "n": 9}}
    judged = audited(
        "rel_est = 1e-6", ours, R={"x": 0.5, "N": {"n": 9}}, Stata={"y": 1.0, "x": ROW}
    )
    subject, *_ = judged.accounts
    assert subject.coverage == Coverage(compared=2, unbudgeted=2, one_sided=2)


def test_a_check_that_only_warns_compares_nothing():
    rows = {"x": {"estimate": 1.0, "n": 9}}
    assert audited("rel_est = 1e-6", rows, R=rows).coverage == Coverage(2, unbudgeted=2)
    assert audited('rel_est = 1e-6\nexact = ["n"]', rows, R=rows).coverage == Coverage(4)


def test_what_is_no_number_of_the_file_is_not_counted():
    rows = {"x": {"estimate": 1.0, "stars": 2}, "a": nan, "b": inf, "c": "text", "d": True}
    both = table(rows | {"length": {"n": 4}}, derived=["length"])
    assert coverage(compared(both, both)) == Coverage(compared=2)
    assert unpaired_account(both).coverage == Coverage(one_sided=1)


def test_base_levels_are_ignored_but_not_by_the_user():
    stata = table({"x": (1.0, 0.1), "0b.male": (0.0, 0.0), "y": 2.0}, placeholders=frozenset({1}))
    _, account = accounts_of([compared({"x": (1.0, 0.1)}, stata, ignore=("y",))])
    assert account.coverage == Coverage(compared=2, ignored=3)
    assert account.in_ignored_rows == 1


_CELLS = st.one_of(st.none(), st.just(nan), st.floats(0.1, 9))
_ROWS = st.dictionaries(st.sampled_from(["estimate", "se", "p", "r2"]), _CELLS, min_size=1)
_TABLES = st.dictionaries(st.sampled_from("abcd"), _ROWS, min_size=1)


def numbers_in(rows):
    cells = ((name, key, value) for name, row in rows.items() for key, value in row.items())
    return [(name, key) for name, key, value in cells if value is not None and isfinite(value)]


@given(_TABLES, _TABLES, _TABLES)
def test_the_counts_add_up(ours, first, second):
    judged = audited("rel_est = 1e-6", ours, R=first, Stata=second)
    assert sum(judged.coverage) == sum(len(numbers_in(rows)) for rows in (ours, first, second))


@given(_TABLES)
def test_every_number_that_counts_as_compared_can_fail(rows):
    assert coverage(compared(rows, rows)) == Coverage(compared=2 * len(numbers_in(rows)))
    for name, key in numbers_in(rows):
        wrong = rows | {name: rows[name] | {key: rows[name][key] * 1.001}}
        assert f"{name} {key}" in broken(compared(wrong, rows))
