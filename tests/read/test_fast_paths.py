"""The ways through long files give the answers of the general ones."""

import json
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parity_audit._commands.show import Reading
from parity_audit._core.errors import ParityAuditError
from parity_audit._join.pair import join
from parity_audit._read.forms import read_content
from parity_audit._read.long_files.ends import read_long_file
from parity_audit._read.source import Source
from parity_audit._read.trees.json_text import parse_quickly

HEAD = "term,estimate,se\n" + "".join(f"r{i},{(i + 1) / 7},{(i + 1) / 13}\n" for i in range(300))
ODD_NAMES = [
    "r0",
    "N",
    " x",
    '"a,b"',
    "é",
    "",
    "0b.x",
    "o.x",
    "Note:",
    "#x",
    "_cons",
    "Observations",
]
ODD_CELLS = ["", "NA", ".", "nan", "inf", "-Inf", "0", "(1)", "1*", "<1", "9007199254740993", "+1"]
ODD_CELLS += ["1_0", "0x10", "1e999", "1e-999", " 1", "TRUE", '"1,234"', "1.", "1d3", "200"]
numbers = st.floats(-1e15, 1e15).map(repr)
lines = st.tuples(
    st.text("abc:[]", min_size=1, max_size=20) | st.sampled_from(ODD_NAMES),
    *[numbers | st.sampled_from(ODD_CELLS)] * 2,
).map(",".join)


@pytest.fixture(scope="module")
def quickly(tmp_path_factory):
    path = tmp_path_factory.mktemp("long") / "f.csv"

    def read(text):
        path.write_bytes(text.encode())
        return read_long_file(path, Source("f"))

    return read


def generally(text):
    return read_content(text.encode(), ".csv", Source("f"))


def assert_same_if_taken(quickly, text):
    if (table := quickly(text)) is not None:
        assert Reading(table).to_dict() == Reading(generally(text)).to_dict(), text[len(HEAD) :]


@given(st.lists(lines, max_size=3))
def test_csv_is_read_the_same_or_left_alone(quickly, tail):
    assert_same_if_taken(quickly, HEAD + "".join(f"{line}\n" for line in tail))


def test_each_oddity_is_read_the_same_or_left_alone(quickly):
    for line in [*(f"{n},0,0" for n in ODD_NAMES), *(f"z,{cell},0.5" for cell in ODD_CELLS)]:
        assert_same_if_taken(quickly, f"{HEAD}{line}\n")


@given(st.lists(numbers, min_size=1, max_size=50))
def test_floats_are_parsed_exactly(quickly, cells):
    table = quickly(HEAD + "".join(f"z{i},{cell},0.5\n" for i, cell in enumerate(cells)))
    assert table.columns["estimate"].values[300:].tolist() == list(map(float, cells))


def test_a_duplicate_is_still_refused(quickly):
    assert quickly(HEAD + "r7,1,1\n") is None
    with pytest.raises(ParityAuditError, match="twice"):
        generally(HEAD + "r7,1,1\n")


@given(st.integers(), st.integers(250, 300))
def test_shuffled_rows_are_joined_by_name(quickly, seed, kept):
    header, *rows = HEAD.splitlines(keepends=True)
    shuffled = header + "".join(random.Random(seed).sample(rows, kept))
    pair = join("R", quickly(HEAD), quickly(shuffled))
    ours, theirs = pair.cells("estimate")
    assert (len(pair), len(pair.subject_only)) == (kept, 300 - kept)
    assert ours.values.tolist() == theirs.values.tolist()


trees = st.recursive(
    st.none() | st.floats() | st.integers() | st.text(':"\\é a'),
    lambda inner: st.lists(inner) | st.dictionaries(st.text(':"a'), inner),
    max_leaves=15,
)


@given(trees)
def test_json_is_parsed_the_same_or_left_alone(tree):
    text = json.dumps({"a": tree})
    assert repr(parse_quickly(text)) in ("None", repr({"a": tree}))
    assert parse_quickly(text[:-1] + ', "a": 1}') is None
