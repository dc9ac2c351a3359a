"""One part of a tree."""

import json

import pytest
import yaml

from parity_audit._core.errors import ParityAuditError

TREE = {
    "runs": {"wet": {"fit": {"att": 1.5}, "input": [1, 2]}, "v1.2": {"fit": {"att": 2.5}}},
    "fits": [{"att": 3.5}, {"att": 4.5}],
}


@pytest.mark.parametrize(("name", "dump"), [("f.json", json.dumps), ("f.yaml", yaml.safe_dump)])
@pytest.mark.parametrize(
    ("path", "att"),
    [
        ("runs.wet.fit", 1.5),
        ("runs.v1.2.fit", 2.5),
        ('runs["v1.2"].fit', 2.5),
        ("fits[1]", 4.5),
        ("fits.0", 3.5),
    ],
)
def test_a_path_leads_to_its_branch_and_the_rest_is_counted(read, name, dump, path, att):
    table = read(name, dump(TREE), select=path)
    assert (list(table.names), table.columns["estimate"].cell(0)) == (["att"], att)
    assert [(each.convention, each.numbers) for each in table.set_aside] == [
        ("left out by select", 5)
    ]


@pytest.mark.parametrize(
    ("path", "said"),
    [
        ("runs.wett.fit", 'Did you mean "wet"'),
        ("fits[2]", "a list of 2"),
        ("runs.wet.fit.att.low", "has no parts"),
        ("fit", 'The file holds "runs", "fits"'),
    ],
)
def test_a_wrong_path_says_what_is_there(read, path, said):
    with pytest.raises(ParityAuditError, match=said):
        read("f.json", json.dumps(TREE), select=path)


def test_a_branch_may_be_in_any_shape(read):
    tree = {"a": {"rows": [{"statistic": "x", "estimate": 1.5}]}, "b": [{"term": "z", "coef": 2}]}
    assert list(read("f.json", json.dumps(tree), select="a").names) == ["x"]
    assert list(read("f.json", select="b").names) == ["z"]
    assert list(read("f.json", select="b[0].coef").names) == ["value"]


def test_a_file_that_changed_is_parsed_again(read):
    for value in (1.5, 2.5):
        table = read("f.json", json.dumps({"a": {"b": value}}), select="a")
        assert table.columns["estimate"].cell(0) == value
