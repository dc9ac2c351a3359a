"""The quick way through JSON gives the answer of the careful one."""

import json

from hypothesis import given
from hypothesis import strategies as st

from parity_audit._read.trees.json_text import parse_quickly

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
