"""Trees with no table, whose leaves are named by their paths."""

import json
import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.table import RowKind
from parity_audit._read.source import Source
from parity_audit._read.trees.json_text import parse_long_bytes
from parity_audit._read.trees.leaves import read_leaves
from parity_audit._read.trees.paths import rows_by_path

leaves = (
    st.none()
    | st.booleans()
    | st.floats(allow_nan=False)
    | st.integers()
    | st.sampled_from(["NA", "-Inf", "word", "1.5", 2**53 + 1, 10**400])
)
keys = st.sampled_from(["a", "b", "c", "a.b", "", " a", "0", "é"])


def branches(inner):
    return st.lists(inner, max_size=4) | st.dictionaries(keys, inner, max_size=4)


trees = branches(st.recursive(leaves, branches, max_leaves=12)).filter(bool)


def table_of(tree):
    return read_leaves(tree, Source("f", form="nested JSON"))


@given(trees)
def test_levels_give_the_rows_of_a_plain_walk(tree):
    table, expected = table_of(tree), rows_by_path(tree, "", Source("f"))
    names = [row.name for row in expected]
    assert list(table.names) == table.names[:] == names
    for position, row in enumerate(expected):
        ((quantity, value),) = row.cells.items()
        assert table.columns[quantity].cell(position) == value
        assert table.rows_of(RowKind.DERIVED)[position] == (quantity == "n")


def shuffled(node, generator):
    if isinstance(node, dict):
        order = generator.sample(list(node), len(node))
        return {key: shuffled(node[key], generator) for key in order}
    return [shuffled(each, generator) for each in node] if isinstance(node, list) else node


@given(trees, trees, st.integers())
def test_paths_are_matched_as_their_names_would_be(tree, other, seed):
    ours = table_of(tree).names
    position = {name: at for at, name in enumerate(ours)}
    for each in (tree, other, shuffled(tree, random.Random(seed))):
        theirs = table_of(each).names
        assert ours.positions_of(theirs).tolist() == [position.get(name, -1) for name in theirs]


def test_a_zero_in_a_tree_is_no_base_level(project):
    project.write("ref.json", '{"runs": {"1": {"o": {"gap": 0}}}, "co": {"x": 0, "y": 1.5}}')
    project.write("ours.json", '{"runs": {"1": {"o": {"gap": 0}}}, "co": {"x": 7, "y": 1.5}}')
    assert project.run("compare", "ours.json", "ref.json").code == 1


def test_a_long_file_keeps_nan_and_finds_one_wrong_number(project):
    draws = [index / 7 for index in range(40_000)]
    project.write("ref.json", json.dumps({"odd": [math.nan, -math.inf], "runs": {"a": draws}}))
    draws[31_007] += 1
    project.write("ours.json", json.dumps({"runs": {"a": draws}, "odd": [math.nan, -math.inf]}))
    assert project.run("compare", "ref.json", "ref.json", "--strict").code == 0
    done = project.run("compare", "ours.json", "ref.json")
    assert done.code == 1
    assert "runs.a[31007]" in done.out


def test_the_quick_parser_never_changes_a_text():
    assert parse_long_bytes(b'{"a": NaN, "b": -Infinity}') == {"a": "NaN", "b": "-Inf"}
    assert parse_long_bytes(b'{"a": NaN, "b": "not NaN"}') is None
    assert parse_long_bytes(b'{"a": NaN, "a": 1}') is None


def test_keys_that_only_look_alike_are_refused(read):
    assert list(read("f.json", '{"e\\u0301": 1, "b": 2}').names) == ["é", "b"]
    with pytest.raises(ParityAuditError, match="look alike"):
        read("f.json", '{"e\\u0301": 1, "\\u00e9": 2}')


@pytest.mark.parametrize("name", ["f.json", "f.yaml"])
def test_depth_has_a_limit(read, name):
    assert len(read(name, "[" * 100 + "1" + "]" * 100)) == 101
    with pytest.raises(ParityAuditError, match="100 levels"):
        read(name, "[" * 102 + "1" + "]" * 102)


def test_text_that_only_starts_like_json_is_read_as_text(read):
    printed = "[[ 0.72 -1.07]\n [ 2.5   3.25]]\n"
    assert read("f.txt", printed).columns["estimate"].values.tolist() == [0.72, -1.07, 2.5, 3.25]
    with pytest.raises(ParityAuditError, match="not valid JSON"):
        read("f.json", printed)


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("f.json", '{"a": [1, 2,]}', "no comma after the last"),
        ("f.json", '// saved today\n{"a": 1}', "no comments"),
        ("f.json", '{"a": .5}', "zero before the decimal point"),
        ("f.yaml", "a:\n\tb: 1\n", "not tabs"),
        ("f.yaml", "a: 1\na: 2\n", "twice, on lines 1 and 2"),
        ("f.yaml", "a: &x [1, *x]\n", "no finished anchor"),
    ],
)
def test_a_slip_of_the_hand_is_named(read, name, text, said):
    with pytest.raises(ParityAuditError, match=said):
        read(name, text)


def test_a_table_can_be_read_by_path_as_an_older_baseline_has_it(read):
    text = '{"coefnames": ["a"], "coef": [1.5]}'
    assert list(read("f.json", text).names) == ["a"]
    assert "coef[0]" in read("f.json", by_path=True).names
