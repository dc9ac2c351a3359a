"""The parser and the published schema know the same keys."""

import pytest

from scenario import SIDES, schema

EVERY_TABLE = """
[policy]
[lock]
[baseline]
[tests]
paths = ["tests"]
[pipeline]
run = ["make"]
outputs = ["out/*"]
[[pipeline.steps]]
name = "first"
rows = ["a*"]
[[loosened]]
change = "words"
reason = "why"
[modules.m]
[modules.m.sides.R]
[modules.m.headline]
[modules.m.rel_est]
value = 1e-6
[modules.m.rel_est.loosened]
from = 1e-7
reason = "why"
[[modules.m.override]]
side = "R"
ignore = "why"
[[modules.m.bands]]
cuts = [0.05]
"""
# The line after which a key is put, and where the schema describes that table.
TABLES = {
    "format = 1": "",
    "[policy]": "properties/policy",
    "[lock]": "properties/lock",
    "[baseline]": "properties/baseline",
    "[tests]": "properties/tests",
    "[pipeline]": "properties/pipeline",
    "[[pipeline.steps]]": "properties/pipeline/properties/steps/items",
    "[[loosened]]": "properties/loosened/items",
    "[sides.R]": "$defs/side",
    "[modules.m]": "$defs/module",
    "[modules.m.sides.R]": "$defs/module_side",
    "[modules.m.headline]": "$defs/module/properties/headline",
    "[modules.m.rel_est]": "$defs/budget/anyOf/1",
    "[modules.m.rel_est.loosened]": "$defs/budget/anyOf/1/properties/loosened",
    "[[modules.m.override]]": "$defs/override",
    "[[modules.m.bands]]": "$defs/bands",
}


def closed_tables(node, path=()):
    """Each part of the schema that lists its keys, by its path."""
    if isinstance(node, dict) and node.get("additionalProperties") is False:
        yield "/".join(path), node
    if isinstance(node, dict | list):
        for key, member in node.items() if isinstance(node, dict) else enumerate(node):
            yield from closed_tables(member, (*path, str(key)))


def test_every_table_of_the_schema_is_tried():
    assert set(dict(closed_tables(schema("registry")))) == set(TABLES.values())


@pytest.mark.parametrize(("line", "path"), TABLES.items())
def test_the_parser_lists_the_keys_of_the_schema(project, line, path):
    project.registry(EVERY_TABLE, SIDES)
    project.edit(f"{line}\n", f"{line}\nxxxxxxxxxx = 1\n")
    (error,) = project.audit().json["errors"]
    known = error["advice"].removeprefix("The keys here are: ").removesuffix(".").split(", ")
    assert set(known) == set(dict(closed_tables(schema("registry")))[path]["properties"])
