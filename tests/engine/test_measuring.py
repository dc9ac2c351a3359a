"""The gap of one cell, in every case that is decided explicitly."""

from math import inf, nan

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pairs import broken, compared, pair, rerun, table
from parity_audit._core.words import differing_texts
from parity_audit._engine.gaps import measure
from parity_audit._engine.outcome import largest_cells
from parity_audit._engine.rounding import rounding_behind, supported_gaps
from parity_audit._registry.model import Metric

BIG = 2**53


def gaps_of(ours, theirs, kind="rel", layout=None, **options):
    joined = pair({"x": ours}, {"x": theirs}, layout=layout)
    return measure(joined, Metric(kind, "estimate"), 1e-12, **options)


@pytest.mark.parametrize(
    ("ours", "theirs", "kind", "gap", "compared_", "evidence"),
    [
        (3.0, 4.0, "abs", 1, True, True),
        (3.0, -4.0, "rel", 1.75, True, True),
        (0.75, 0.25, "rel", 2, True, True),
        (3.0, 4.0, "scaled", 0.25, True, True),
        (1.0, 1.25, "scaled", 0.2, True, True),
        (0.75, 0.25, "scaled", 0.5, True, True),
        (3e-12, 1e-12, "rel", 2e-12, True, True),
        (4e-12, 2e-12, "rel", 1, True, True),
        ((7.0, 3.0), (2.0, 4.0), "z", 1, True, True),
        ((7.0, inf), (2.0, 4.0), "z", inf, True, True),
        ((7.0, nan), (7.0, 4.0), "z", 0, True, False),
        ((7.0, 0.0), (7.0, 0.0), "z", 0, True, True),
        ((7.0, 0.0), (7.5, 0.0), "z", inf, True, True),
        ((7.0, None), (2.0, 4.0), "z", 0, False, False),
        ((nan, None), (2.0, 4.0), "z", inf, True, True),
        (None, 1.0, "rel", 0, False, False),
        (None, "text", "rel", 0, False, False),
        (None, "<0.1", "rel", 0, False, False),
        (nan, 1.0, "rel", inf, True, True),
        (1.0, nan, "rel", inf, True, True),
        (1.0, inf, "rel", inf, True, True),
        (-inf, inf, "abs", inf, True, True),
        (nan, nan, "rel", 0, True, False),
        (inf, inf, "rel", 0, True, False),
        ("yes", "yes", "rel", 0, True, True),
        ("yes", "no", "rel", inf, True, True),
        (True, 1.0, "abs", inf, True, True),
        (1.0, True, "abs", inf, True, True),
        (BIG + 1, BIG + 1, "rel", 0, True, True),
        (BIG + 1, BIG + 3, "rel", inf, True, True),
        (BIG + 1, BIG, "rel", inf, True, True),
        (10**19 + 1, 1e19, "rel", 0, True, True),
        (1e19, 10**19 + 1, "rel", 0, True, True),
        (10**19 + 10**5, 1e19, "rel", inf, True, True),
        (10**400, inf, "rel", inf, True, True),
        (0.0005, "<0.001", "abs", 0, True, False),
        (0.001, "<0.001", "abs", 0, True, False),
        (0.003, "<0.001", "abs", 0.002, True, True),
        ("<0.001", 0.001, "abs", 0, True, False),
        ("<0.001", 0.003, "abs", 0.002, True, True),
        (120.0, ">100", "abs", 0, True, False),
        (90.0, ">100", "abs", 10, True, True),
        ("0.0012", "<0.00116", "abs", 0, True, False),
        ("0.0012", ">0.00124", "abs", 0, True, False),
        ("<0.1", "<0.001", "abs", 0, True, False),
    ],
)
def test_one_gap(ours, theirs, kind, gap, compared_, evidence):
    found = gaps_of(ours, theirs, kind)
    assert found.gap.tolist() == [pytest.approx(gap, rel=1e-9, abs=0)]
    assert (found.compared.item(), found.evidence.item()) == (compared_, evidence)


@pytest.mark.parametrize(
    ("ours", "theirs", "is_rerun", "differs"),
    [
        ("<0.1", "<0.001", False, True),
        ("<0.0001", "<0.001", False, True),
        (">0.001", "<0.001", False, True),
        ("<0.001", "<0.001", False, False),
        ("<0.001", "<0.001", True, False),
        ("<0.001", 0.0004, False, False),
        ("<0.001", 0.0004, True, True),
        (0.0004, "<0.001", True, False),
    ],
)
def test_a_changed_bound_within_one_layout(ours, theirs, is_rerun, differs):
    found = gaps_of(ours, theirs, layout="one", rerun=is_rerun)
    assert (found.gap.item(), found.evidence.item()) == ((inf, True) if differs else (0, False))


@pytest.mark.parametrize(
    ("ours", "theirs", "agrees", "observed"),
    [
        (58.418, "58.42", True, 0.005),
        ("58.42", 58.418, True, 0.005),
        (58.425, "58.42", True, 0.005),
        (58.42, "58.42", True, 0.005),
        (58.4251, "58.42", False, 0.0051),
        ("58.43", "58.42", False, 0.01),
        ("58.42", "58.42", True, 0),
        ("58.4", "58.42", True, 0.05),
        ("58.42", "58.4", True, 0.05),
        (nan, "58.42", False, inf),
    ],
)
def test_printed_digits(ours, theirs, agrees, observed):
    found = gaps_of(ours, theirs, "abs")
    assert found.within(0).item() == agrees
    assert found.observed.item() == pytest.approx(observed)


def test_rounding_is_relative_like_the_gap_and_spares_exact_cells():
    joined = pair({"x": 2.0, "y": 3.0, "z": nan}, {"x": "2.0", "y": 3.0, "z": "1.0"})
    found = measure(joined, Metric("rel", "estimate"), 0)
    assert found.resolution.tolist() == [0.025, 0, 0]
    assert found.rounded.tolist() == [True, False, False]


def test_an_exact_cell_beside_printed_ones_keeps_the_rounding_of_its_partner():
    joined = pair({"x": 2.0, "y": "1.0"}, {"x": "2.0", "y": 1.0})
    assert measure(joined, Metric("abs", "estimate"), 0).observed.tolist() == [0.05, 0.05]


def test_a_fresh_file_is_held_to_the_recorded_digits():
    assert broken(compared({"x": "1"}, {"x": "0.5412"})) == []
    assert broken(rerun({"x": "1"}, {"x": "0.5412"})) == ["x estimate"]
    assert broken(rerun({"x": "0.54123"}, {"x": "0.5412"})) == []


def test_the_largest_cells_do_not_depend_on_the_order_of_rows():
    ours = {"d": 3.0, "c": 2.0, "b": 2.0, "a": 1.5, "e": 2.0}
    found = measure(pair(ours, dict.fromkeys(ours, 1.0)), Metric("abs", "estimate"), 0)
    assert largest_cells(found, found.gap, found.evidence, 2) == [
        ("R", "d", 3, 1, 2, 0),
        ("R", "b", 2, 1, 1, 2),
    ]


FULL = {"a": 1878.677123456, "b": 58.418434567, "c": 131.227654321, "d": 973.313721665}
CUT = {name: round(value, 4) for name, value in FULL.items()}


@pytest.mark.parametrize(
    ("ours", "theirs", "culprit"), [(FULL, CUT, "theirs"), (CUT, FULL, "ours")]
)
def test_a_file_that_looks_rounded_supports_no_smaller_gap(ours, theirs, culprit):
    found = measure(pair(ours, theirs), Metric("rel", "estimate"), 0)
    assert supported_gaps(found) == pytest.approx([5e-5 / value for value in FULL.values()])
    assert rounding_behind(found, found.evidence).table.source == culprit


def test_rounding_does_not_explain_a_larger_gap():
    found = measure(pair(FULL | {"a": CUT["a"] + 6e-5}, CUT), Metric("abs", "estimate"), 0)
    assert rounding_behind(found, found.evidence) is None


@pytest.mark.parametrize(
    ("ours", "theirs", "supported"),
    [
        (CUT, CUT, 5e-5),
        ({name: value + 1.234567e-9 for name, value in CUT.items()}, CUT, 1.234567e-9),
        (table(CUT, stated_exact=True), table(CUT, stated_exact=True), 0),
        (CUT | {"R2": "0.5"}, table(CUT | {"R2": "0.5"}, beside=["R2"]), 5e-5),
    ],
)
def test_when_short_numbers_count_as_exact(ours, theirs, supported):
    found = measure(pair(ours, theirs), Metric("abs", "estimate"), 0)
    assert supported_gaps(found)[:4] == pytest.approx([supported] * 4, rel=1e-3, abs=0)


@given(st.floats(allow_nan=False), st.floats(allow_nan=False))
def test_two_values_are_printed_so_that_they_differ(ours, theirs):
    a, b = map(float, differing_texts(ours, theirs))
    assert (a == b) == (ours == theirs)


def test_only_the_telling_digits_are_printed():
    assert differing_texts(0.27623879865154505, 0.28341502742249525) == ("0.276239", "0.283415")
    assert differing_texts(1.2345678912345, 1.2345679999999) == ("1.234567891", "1.234568")
    assert differing_texts(12345678.0, 22345678.0) == ("12345678", "22345678")
