"""Compressed files, NumPy's arrays, workbooks and Stata's data sets."""

import bz2
import gzip
import io
import lzma
import math
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from parity_audit._core.errors import ParityAuditError
from parity_audit._read import limits

CSV = b"term,estimate,se\na,1.5,0.25\nb,2.5,0.5\n"
ROWS = {"a": {"estimate": 1.5, "se": 0.25}, "b": {"estimate": 2.5, "se": 0.5}}


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_compressed_files_are_read_and_cut_ones_refused(project, rows, read, suffix, module):
    project.write(f"t.csv.{suffix}", module.compress(CSV))
    assert rows(f"t.csv.{suffix}") == ROWS
    with pytest.raises(ParityAuditError, match="truncated"):
        read(f"t.csv.{suffix}", module.compress(CSV)[:-9])


def test_the_inner_suffix_is_the_hint(project, rows):
    project.write("t.yaml.gz", gzip.compress(b"a: 1.5\nb: 2.5\n"))
    assert rows("t.yaml.gz") == {"a": {"estimate": 1.5}, "b": {"estimate": 2.5}}


def test_folders_pair_a_compressed_file_with_a_plain_one(project):
    project.write("ours/t.csv", CSV.replace(b"2.5", b"9.5"))
    project.write("ref/t.csv.gz", gzip.compress(CSV))
    project.write("ref/~$t.csv", "owner")
    assert project.run("compare", "ours", "ref").code == 1
    project.write("ours/t.csv", CSV)
    assert project.run("compare", "ours", "ref", "--strict").code == 0


def test_unpacked_sizes_have_a_limit(project, read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_EXPANDED_BYTES", 1 << 20)
    np.savez_compressed("zeros.npz", np.zeros(1 << 18))
    project.write("zeros.csv.gz", gzip.compress(b"0\n" * (1 << 20)))
    for name in ("zeros.npz", "zeros.csv.gz"):
        with pytest.raises(ParityAuditError, match="limit of 1 MiB"):
            read(name)


@pytest.mark.parametrize("shape", [(3, 2), (4, 3), (5,), (5, 1)])
@pytest.mark.parametrize("order", ["C", "F"])
def test_an_array_joins_the_same_numbers_as_text(project, shape, order):
    array = np.random.default_rng(1).normal(size=shape).copy(order)
    np.save("m.npy", array)
    np.savez("m.npz", array)
    np.savetxt("m.txt", array)
    for name in ("m.npy", "m.npz"):
        assert project.run("compare", name, "m.txt", "--strict").code == 0
    array[2] += 1
    np.save("m.npy", array)
    assert project.run("compare", "m.npy", "m.txt").code == 1


def test_an_archive_is_a_tree_of_arrays(project, rows, read):
    np.savez("fit.npz", term=["a", "b"], coef=[1.5, 2.5], se=[0.25, 0.5], vcov=np.eye(2), nobs=40)
    shown = rows("fit.npz")
    assert (shown["b"], shown["vcov[1][1]"]["estimate"]) == (ROWS["b"], 1)
    assert shown["nobs"] == {"n": 40}
    part = read("fit.npz", select="vcov")
    assert (len(part), part.set_aside[0].numbers) == (4, 5)


def test_records_and_complex_numbers_keep_every_part(project, rows):
    kinds = [("term", "S1"), ("estimate", "f4"), ("se", ">f8")]
    np.save("t.npy", np.array([("a", 1.5, 0.25), ("b", 2.5, 0.5)], dtype=kinds))
    assert rows("t.npy") == ROWS
    np.save("z.npy", np.array([1 + 2j, 3 + 4j]))
    assert [row["estimate"] for row in rows("z.npy").values()] == [1, 2, 3, 4]


def test_arrays_are_never_unpickled(project, read):
    objects = np.array([{"a": 1.5}], dtype=object)
    np.save("o.npy", objects)
    np.savez("o.npz", good=[1.5], bad=objects)
    for name in ("o.npy", "o.npz"):
        with pytest.raises(ParityAuditError, match="pickled"):
            read(name)


def test_a_broken_array_is_refused(read):
    file = io.BytesIO()
    np.save(file, np.ones(4))
    whole = file.getvalue()
    with pytest.raises(ParityAuditError, match="truncated"):
        read("m.npy", whole[:-5])
    with pytest.raises(ParityAuditError, match="after its first array"):
        read("m.npy", whole + whole)
    with pytest.raises(ParityAuditError, match="limit"):
        read("m.npy", whole.replace(b"(4,), }         ", b"(4000000000,), }"))


def workbook(*body, hidden=()):
    book = openpyxl.Workbook()
    for row in (["term", "estimate", "se"], *body):
        book.active.append(row)
    if hidden:
        sheet = book.create_sheet("old")
        sheet.sheet_state = "hidden"
        for row in (["term", "estimate", "se"], hidden):
            sheet.append(row)
    book.save("t.xlsx")


def edit_workbook(project, old, new):
    with zipfile.ZipFile("t.xlsx") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in members.values())
    with zipfile.ZipFile("t.xlsx", "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content.replace(old, new))


def test_an_error_cell_is_nan(project, read):
    workbook(["a", 1.5, "#DIV/0!"], ["b", 2.5, 0.5])
    assert math.isnan(read("t.xlsx").columns["se"].cell(0))
    project.write("t.csv", CSV)
    assert project.run("compare", "t.csv", "t.xlsx").code == 1


def test_an_error_cell_of_libreoffice_is_nan(project, read):
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    error = (
        '<table:table-cell table:formula="of:=1/0" office:value-type="string" '
        'office:string-value="" calcext:value-type="error"><text:p>#DIV/0!</text:p>'
        "</table:table-cell>"
    )
    lines = [text.format("term") + text.format("estimate"), text.format("a") + error]
    body = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
    with zipfile.ZipFile("t.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="s">{body}</table:table>')
    assert math.isnan(read("t.ods").columns["estimate"].cell(0))


def test_a_hidden_sheet_is_read_only_by_name(project, rows):
    workbook(["a", 1.5, 0.25], ["b", 2.5, 0.5], hidden=["a", 9.5, 0.75])
    project.write("t.csv", CSV)
    done = project.run("compare", "t.csv", "t.xlsx", "--strict")
    assert (done.code, "Hidden sheets" in done.text, "2 ignored" in done.text) == (0, True, True)
    assert rows("t.xlsx", "--sheet", "old") == {"a": {"estimate": 9.5, "se": 0.75}}


def test_a_formula_counts_only_once_it_was_calculated(project, read):
    workbook(["a", 1.5, "=B2*0"])
    with pytest.raises(ParityAuditError, match=r"t\.xlsx:2: has formulas that were never"):
        read("t.xlsx")
    edit_workbook(project, b"<v />", b"<v>0</v>")  # as XlsxWriter leaves it
    with pytest.raises(ParityAuditError, match="never calculated"):
        read("t.xlsx")
    edit_workbook(project, b' fullCalcOnLoad="1"', b"")  # as Excel saves it
    assert read("t.xlsx").columns["se"].cell(0) == 0


def test_formulas_on_a_sheet_that_is_not_read_do_no_harm(project, rows):
    workbook(["a", 1.5, 0.25], ["b", 2.5, 0.5], hidden=["a", "=1+1", 0.75])
    assert rows("t.xlsx") == ROWS


def test_a_value_label_names_a_row_but_replaces_no_number(project, rows):
    frame = pd.DataFrame({"region": [1, 2], "estimate": [1.5, 2.5], "n": [1, 2], "df": [1, 9]})
    labels = {"region": {1: "north", 2: "south"}, "n": {1: "one", 2: "two"}, "df": {9: "many"}}
    frame.to_stata("t.dta", write_index=False, value_labels=labels)
    assert rows("t.dta")["south"] == {"estimate": 2.5, "n": 2, "df": 9}
