"""A long file that is parsed by columns gives the table that reading it line by line does."""

import gzip
import random
import sys
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parity_audit._core.errors import ParityAuditError
from parity_audit._core.table import ReadOptions
from parity_audit._join.pair import join
from parity_audit._read import read_results
from parity_audit._read.forms import read_content
from parity_audit._read.long_files import LONG_FILE_BYTES
from parity_audit._read.long_files.ends import read_long_file
from parity_audit._read.source import Source

HEIGHT = 240
PLAIN = ReadOptions()


def lines_of(header, row, count=HEIGHT):
    body = [row(i).format(a=(i + 1) / 7, b=(i * 37 % 101 + 1) / 13) for i in range(count)]
    return [header, *body] if header else body


def text_of(lines):
    return "".join(f"{line}\n" for line in lines)


def terms(count=HEIGHT):
    return lines_of("term,estimate,se", lambda i: f"r{i},{{a}},{{b}}", count)


MODELS = lines_of("model,term,estimate,se", lambda i: f"m{i // 40},x{i % 40},{{a}},{{b}}")
EFFECTS = lines_of(
    "rowid,term,contrast,estimate,breed",
    lambda i: f"{i % 60},x{i // 120},{['', 'b - a'][i // 60 % 2]},{{a}},{'ab'[i % 2]}",
)
SHAPES = {
    "plain": (terms(), PLAIN),
    "title and footer": (["Wave 3 of the survey", *terms(), "", "R2 = 0.56"], PLAIN),
    "N at the end": ([*terms(), "N,200,"], PLAIN),
    "models": (MODELS, PLAIN),
    "a model of the middle": (MODELS, ReadOptions(model="m3")),
    "three keys": (EFFECTS, PLAIN),
    "an index from 1": (EFFECTS, ReadOptions(index_from=1)),
    "stated key": (MODELS, ReadOptions(key=("term", "model"))),
    "by position": (MODELS, ReadOptions(by_position=True)),
    "row numbers": (
        lines_of('"","term","estimate"', lambda i: f'"{i + 1}","é {i}",{{a}}'),
        PLAIN,
    ),
    "time": (lines_of("time,level,heat", lambda i: f"{i / 4},{{a}},{{b}}"), PLAIN),
    "no labels": (lines_of("level,heat", lambda i: "{b},{a}" if i != 120 else ","), PLAIN),
    "matrix": (lines_of("", lambda i: "{a} {b} nan"), PLAIN),
    "aligned matrix": (["# 3 runs", *lines_of("", lambda i: "{a:12.4f}{b:12.4f}  1 ")], PLAIN),
    "vector": (lines_of("", lambda i: "{a}"), PLAIN),
    "padded cells": (lines_of("term, estimate", lambda i: f" r{i} , {{a}}"), PLAIN),
    "decimal commas": ([line.replace(",", ";").replace(".", ",") for line in terms()], PLAIN),
    "bounds": (lines_of("term,p", lambda i: f"r{i}," + ("<2e-16" if i == 99 else "{a}")), PLAIN),
    "empty lines": ([*terms()[:99], "", *terms()[99:150], "", "", *terms()[150:]], PLAIN),
    "stars": (
        lines_of(
            "term,estimate,sig", lambda i: f"r{i},{['{a}', 'NA'][i % 7 == 0]},{'*' * (i % 4)}"
        ),
        PLAIN,
    ),
    "huge integers": (lines_of("term,seed", lambda i: f"r{i},{2**60 + i}"), PLAIN),
}
ODD_NAMES = ["r0", "r200", "N", " x", '"a,b"', "é", "", "0b.x", "Note:", "#x", "R2 = 0.5", "NA"]
ODD_CELLS = ["", "NA", ".", "nan", "inf", "-Inf", "0", "(1)", "1*", "<1", "9007199254740993", "+1"]
ODD_CELLS += ["1_0", "0x10", "1e999", "1e-999", " 1", "TRUE", '"1,234"', "1.", "1d3", "200", "se"]
ODD_LINES = ["", ",,", "term,estimate,se", "x,1", 'x,"1', "x,1,2,3", "N,200,", "R2 = 0.5,,"]
ODD_LINES += [*(f"{name},0,0" for name in ODD_NAMES), *(f"z,{c},{c}" for c in ODD_CELLS)]


def by_columns(lines, options=PLAIN):
    return read_long_file(text_of(lines).encode(), Source("f", options))


def by_lines(lines, options=PLAIN):
    return read_content(text_of(lines).encode(), ".csv", Source("f", options))


def described(table):
    set_aside = Counter()
    for each in table.set_aside:
        set_aside[each.convention] += each.numbers
    rows = range(len(table))
    notes = {note for note in table.notes if "thousands" not in note}
    cells = {key: [repr(c.cell(row)) for row in rows] for key, c in table.columns.items()}
    return {
        "names": (list(table.names), [table.names[row] for row in rows]),
        "cells": cells,
        "bounds": {key: dict(column.bounds) for key, column in table.columns.items()},
        "lines": list(table.lines),
        "kinds": None if table.kinds is None else table.kinds.tolist(),
        "about": (table.key, table.models, table.layout, table.placeholders, notes),
        "set aside": set_aside,
    }


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_is_parsed_by_columns(shape):
    lines, options = SHAPES[shape]
    assert described(by_columns(lines, options)) == described(by_lines(lines, options))


@pytest.mark.parametrize("position", [3, 65, 66, 120, HEIGHT - 24, HEIGHT + 1])
def test_an_odd_line_is_read_the_same_or_left_alone(position):
    taken = 0
    for odd in ODD_LINES:
        lines = terms()
        lines.insert(position, odd)
        table = by_columns(lines)
        if table is not None:
            assert described(table) == described(by_lines(lines)), odd
            taken += 1
    assert taken > 10


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=50))
def test_floats_are_parsed_exactly(values):
    lines = terms()
    lines[100:100] = [f"z{i},{value!r},0.5" for i, value in enumerate(values)]
    assert by_columns(lines).columns["estimate"].values[99:][: len(values)].tolist() == values


def test_a_duplicate_in_the_middle_is_refused(project):
    lines = terms(LONG_FILE_BYTES // 30)
    lines[3000] = lines[2000]
    with pytest.raises(ParityAuditError, match="twice, on lines 2001 and 3001"):
        read_results(project.write("f.csv", text_of(lines)))


@pytest.mark.parametrize("lines", [terms(), MODELS, EFFECTS], ids=["terms", "models", "effects"])
def test_shuffled_rows_are_joined_by_name(lines):
    header, *rows = lines
    shuffled = [header, *random.Random(0).sample(rows, HEIGHT - 7)]
    pair = join("R", by_columns(lines), by_columns(shuffled))
    ours, theirs = pair.cells("estimate")
    assert (len(pair), len(pair.subject_only)) == (HEIGHT - 7, 7)
    assert ours.values.tolist() == theirs.values.tolist()


@pytest.mark.parametrize(
    ("name", "saved"),
    [
        ("f.csv", lambda text: text.replace("\n", "\r\n").encode("utf-8-sig")),
        ("f.csv", lambda text: text.encode("utf-16")),
        ("f.csv.gz", lambda text: gzip.compress(text.encode())),
    ],
)
def test_a_changed_number_in_the_middle_is_found(project, name, saved):
    lines = terms(LONG_FILE_BYTES // 30)
    project.write(name, saved(text_of(lines)))
    assert not isinstance(read_results(project.root / name).names, list)
    lines[4001] = "r4000,1.5,2.5"
    project.write("ours.csv", text_of(lines))
    done = project.run("compare", "ours.csv", name)
    assert done.code == 1
    assert "r4000" in done.text


def test_only_long_files_import_pyarrow_and_none_imports_pandas(project):
    project.write("short.csv", text_of(terms()))
    project.write("long.csv", text_of(lines_of("g,h,y", lambda i: f"u{i % 9},v{i},{{a}}", 20_000)))
    script = (
        "import sys, pathlib; from parity_audit._read import read_results;"
        "list(read_results(pathlib.Path(sys.argv[1])).names);"
        "print(*{'pyarrow', 'pandas'} & sys.modules.keys())"
    )
    assert project.spawn(sys.executable, "-c", script, "short.csv").out.split() == []
    assert project.spawn(sys.executable, "-c", script, "long.csv").out.split() == ["pyarrow"]
