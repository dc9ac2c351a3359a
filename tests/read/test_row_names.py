"""What names a row, and how two files come to name their rows alike."""

import random
import re

import pytest

from parity_audit._core.patterns import NameIndex
from parity_audit._core.table import ReadOptions, RowKind
from parity_audit._join.pair import join, join_all
from parity_audit._read import read_results
from scenario import SIDES, native

CSV_SIDES = SIDES.replace(".json", ".csv")


def text(lines):
    """A file whose lines are written here with ` | ` between them."""
    return lines.replace(" | ", "\n") + "\n"


@pytest.fixture
def read(project):
    def table(lines, name="f.csv", **settings):
        return read_results(project.write(name, text(lines)), ReadOptions(**settings))

    return table


@pytest.fixture
def compare(project):
    def run(ours, theirs, *flags):
        project.write("ours.csv", text(ours))
        project.write("theirs.csv", text(theirs))
        return project.run("compare", "ours.csv", "theirs.csv", *flags)

    return run


NAMED = {
    "one label": ("term,estimate | a,1.5 | b,2.5", "a b"),
    "two labels": ("term,contrast,estimate | x,p,1.5 | x,q,2.5 | z,p,3.5", "x/p x/q z/p"),
    "a missing label": ("term,level,estimate | x,NA,1.5 | z,p,2.5 | z,q,3.5", "x z/p z/q"),
    "outer labels written once": (
        "sex,age,m | f,old,1.5 | ,new,2.5 | m,old,3.5 | ,new,4.5",
        "f/old f/new m/old m/new",
    ),
    "row numbers before labels": (",term,g,estimate | 1,x,p,1.5 | 2,x,q,2.5", "x/p x/q"),
    "an index beside data": ("rowid,estimate,breed | 1,1.5,pug | 2,2.5,pug", "1 2"),
    "a simulation": (
        "n,rho,bias | 50,0.2,0.11 | 50,0.8,0.13 | 90,0.2,0.17 | 90,0.8,0.19",
        "50/0.2 50/0.8 90/0.2 90/0.8",
    ),
    "a level of a variable": (
        "term,cyl,estimate | hp,4,1.5 | hp,6,2.5 | hp,8,3.5",
        "hp/4 hp/6 hp/8",
    ),
    "a level before its term": ("am,term,estimate | 0,wt,1.5 | 1,wt,2.5", "0 1"),
    "an uneven grid": (
        "n,method,bias | 50,ols,0.12 | 50,gls,0.22 | 400,ols,0.32",
        "50/ols 50/gls 400/ols",
    ),
    "a model and a time": ("model,time,y | a,0.5,1.5 | a,1,2.5 | b,0.5,3.5", "a/0.5 a/1 b/0.5"),
    "labels after the values": ("estimate,term,contrast | 1.5,x,p | 2.5,x,q", "x/p x/q"),
    "a time": ("time (s),level | 0,1.51 | 0.25,1.62 | 0.7,1.78", "0 0.25 0.7"),
    "even steps": ("mix,level | 0.1,1.51 | 0.2,1.62 | 0.3,1.78", "0.1 0.2 0.3"),
    "a solver's own steps": ("t,y | 0.1234567891,1.5 | 0.2987654321,2.5", "1 2"),
    "measurements": ("weight,flow | 1.837,22.61 | 1.902,24.08 | 2.114,27.93", "1 2 3"),
    "counts": ("count,mean | 17,1.5 | 42,2.5", "1 2"),
    "a time before a count": ("gap,hits,y | 0.37,5,1.5 | 0.11,9,2.5", "1 2"),
    "a status": ("estimate,se,status | 1.5,0.1,ok | 2.5,0.2,ok", "1 2"),
    "a row of missing values": ("a,b2 | , | 1.5,2.5 | , | 3.5,4.5 | ,", "1 2 3 4"),
    "units": ("time,T | s,K | 0,300.5 | 0.5,301.5", "0 0.5"),
    "dashes for units": ("time,y,w | -,,- | 0,1.5,2.5 | 0.5,3.5,4.5", "0 0.5"),
    "a word among measurements": ("w,y | failed,1.5 | 0.7,2.5 | 0.1,3.5 | 0.4,4.5", "1 2 3 4"),
    "a matrix whose first cell is missing": (",1.5 | 2.5,3.5", "[0][0] [0][1] [1][0] [1][1]"),
    "numbers under a spanning title": (",Ward,, | ,4,7,Total | Stay,5.1,6.4,5.8", "Stay"),
    "long form with a gap": (
        "term,v,value | x,estimate,3.1 | x,se, | z,estimate,4.2 | z,se,1",
        "x z",
    ),
    "a table of counts": (",4,6,8 | 0,3,4,12 | 1,8,3,2", "0 1"),
    "a row called b": ("term,bias,rmse | a,1.5,2.5 | b,3.5,4.5", "a b"),
    "years across the top": ("Country,1990,2000 | Peru,1.5,2.5 | Chad,3.5,4.5", "Peru Chad"),
    "no header": ("0.5,1.5 | 2.5,3.5", "[0][0] [0][1] [1][0] [1][1]"),
    "no header, aligned": ("# made today |   0.5  nan |  12.5  3.5", "[0][0] [0][1] [1][0] [1][1]"),
    "numpy's header": ("# time y | 0 1.5 | 0.5 2.5", "0 0.5"),
    "one column": ("0.5 | 1.5 | 2.5", "[0] [1] [2]"),
    "names with no header": ("a,0.5,1.5 | c,2.5,3.5", "a c"),
    "years with no header": ("1990,0.5 | 1991,2.5", "1990 1991"),
    "long form": (
        "term,g,stat,v | x,p,estimate,1 | x,p,se,2 | x,q,estimate,3 | x,q,se,4",
        "x/p x/q",
    ),
}


@pytest.mark.parametrize("case", NAMED)
def test_the_names_that_rows_get(read, case):
    lines, names = NAMED[case]
    assert list(read(lines).names) == names.split()


@pytest.mark.parametrize("case", NAMED)
def test_no_number_changes_unnoticed(compare, case):
    lines, _ = NAMED[case]
    assert compare(lines, lines, "--strict").code == 0
    for number in re.finditer(r"\d+\.\d+", lines):
        changed = f"{lines[: number.start()]}7{lines[number.start() :]}"
        assert compare(changed, lines).code != 0, changed


@pytest.mark.parametrize(
    "lines",
    [
        "term,estimate | x,1.5 | z,2.5 | x,3.5",
        ",term,estimate | 1,x,1.5 | 2,z,2.5 | 3,x,3.5",
        "term,contrast,estimate | x,p,1.5 | x,q,2.5 | x,p,3.5",
        "term,estimate,status | x,1.5,ok | z,2.5,ok | x,3.5,stalled",
        "term,t,p | x,1.5,0.1 | z,2.5,0.2 | x,3.5,0.3",
        "horizon,estimate | 1,1.5 | 2,2.5 | 2,3.5",
    ],
)
def test_rows_with_the_same_labels_are_refused_unless_by_position(compare, lines):
    done = compare(lines, lines)
    assert done.code == 2
    assert "twice" in done.text
    assert compare(lines, lines, "--by-position", "--strict").code == 0


def test_a_repeat_is_reported_with_its_whole_key(compare):
    lines = "term,contrast,estimate | x,p,1.5 | x,q,2.5 | z,p,2.5 | x,q,3.5"
    assert '"x/q" appears twice, on lines 3 and 5' in compare(lines, lines).text


def test_show_says_which_key_it_chose(project):
    project.write("f.csv", text(NAMED["two labels"][0]))
    assert '"term", "contrast" together' in project.run("show", "f.csv").text
    done = project.run("show", "f.csv", "--key", "contrast,term", "--format", "json")
    assert list(done.json["rows"]) == ["p/x", "q/x", "p/z"]
    assert 'Did you mean "contrast"' in project.run("show", "f.csv", "--key", "contrst").text


AGREEING = {
    "0 and 0.0": ("step,y | 0.0,1.5 | 0.30000000000000004,2.5", "step,y | 0.3,2.5 | 0,1.5"),
    "numbers in a key": ("g,k,y | a,1.0,1.5 | a,2.0,2.5", "g,k,y | a,2,2.5 | a,1,1.5"),
    "an index": ("rowid,estimate | 0,1.5 | 1,2.5", "rowid,estimate | 2,2.5 | 1,1.5"),
    "an unnamed index": (",estimate | 0,1.5 | 1,2.5", '"","estimate" | "1",1.5 | "2",2.5'),
    "an index in a key": (
        "rowid,term,estimate | 0,x,1.5 | 1,x,2.5 | 0,z,3.5 | 1,z,4.5",
        "rowid,term,estimate | 1,x,1.5 | 1,z,3.5 | 2,x,2.5 | 2,z,4.5",
    ),
    "an index on one side": (",estimate | 0,1.5 | 1,2.5", "estimate | 1.5 | 2.5"),
    "an index beside names": (
        "rowid,term,y | 0,x,1.5 | 1,z,2.5",
        "rowid,term,y | 1,x,1.5 | 2,z,2.5",
    ),
    "keys in another order": ("g,h,y | a,p,1.5 | a,q,2.5", "h,g,y | q,a,2.5 | p,a,1.5"),
    "times to other digits": ("t,y | 0.5,1.5 | 0.7,2.5", "t,y | 0.5,1.5 | 0.7000000001,2.5"),
    "spellings in a key": (
        "term,g,y | const,a,1.5 | const,b,2.5",
        "term,g,y | _cons,a,1.5 | _cons,b,2.5",
    ),
    "fit statistics": (
        "term,y | R2,0.75 | Adj. R-squared,0.25 | logLik,1.5",
        "term,y | Multiple R-squared,0.75 | r2_a,0.25 | Log-Likelihood:,1.5",
    ),
    "make.names": (
        "term,y | Intercept,1.5 | log(x),2.5 | a:g[T.b],3.5",
        "term,y | X.Intercept.,1.5 | log.x.,2.5 | a.gb,3.5",
    ),
    "one line": ("rowid,estimate,std_error | 0,1.5,0.5", "rowid,estimate,std.error | 1,1.5,0.5"),
    "R's matrix": ("0.5 1.5 | 2.5 3.5", '"","V1","V2" | "1",0.5,1.5 | "2",2.5,3.5'),
    "pandas' matrix": (",0,1 | 0,0.5,1.5 | 1,2.5,3.5", '"V1","V2" | 0.5,1.5 | 2.5,3.5'),
    "a header on one side": ("0,1.5,7.5 | 0.5,2.5,8.5", "time,a,c | 0,1.5,7.5 | 0.5,2.5,8.5"),
    "a row and a column": ("0.5,1.5,2.5", '"x" | 0.5 | 1.5 | 2.5'),
    "missing at the end": ("a,c | 0.7,1.5 | 0.1,2.5 | ,", "a,c | 0.7,1.5 | 0.1,2.5 | NA,NA"),
    "t and T": ("term,t,T | x,1.5,2.5", ",term,T,t | 1,x,2.5,1.5"),
    "Sigma and sigma": ("term,Sigma,sigma | x,1.5,2.5", "term,sigma,Sigma | x,2.5,1.5"),
}


@pytest.mark.parametrize("case", AGREEING)
def test_other_writers_of_the_same_rows_agree(compare, case):
    first, second = AGREEING[case]
    for ours, theirs in ((first, second), (second, first)):
        done = compare(ours, theirs, "--strict", "--format", "json")
        assert (done.code, done.json["coverage"]["one_sided"]) == (0, 0), done.text
        assert compare(ours.replace("1.5", "1.6"), theirs).code == 1


DIFFERING = {
    "a shifted horizon": ("horizon,y | 0,1.5 | 1,2.5", "horizon,y | 1,1.5 | 2,2.5"),
    "a shifted x": ("x,y | 0,1.5 | 1,2.5", "x,y | 1,1.5 | 2,2.5"),
    "other doses": ("dose,y | 0.5,1.5 | 0.7,2.5", "dose,y | 0.6,1.5 | 0.8,2.5"),
    "a lag": ("a,c | , | 0.7,1.5 | 0.1,2.5", "a,c | 0.7,1.5 | , | 0.1,2.5"),
    "a transposed matrix": ("1.5,1.5,1.5 | 1.5,1.5,1.5", "1.5,1.5 | 1.5,1.5 | 1.5,1.5"),
    "terms that R would spell alike": ("term,y | a+b,1.5", "term,y | a-b,1.5"),
    "a label that came twice": ("lag,y | 1,1.5 | 1,2.5", "lag,y | 1,1.5 | 2,2.5"),
    "a row with no name": ("term,y | x,1.5 | ,2.5", "term,y | x,1.5 | ,3.5"),
    "a padded footer": ("term,y,z2 | x,1.5,2 | R2 = 0.5,,", "term,y,z2 | x,1.5,2 | R2 = 0.6,,"),
}


@pytest.mark.parametrize("case", DIFFERING)
def test_other_rows_do_not_agree(compare, case):
    first, second = DIFFERING[case]
    assert (compare(first, second).code, compare(second, first).code) == (1, 1)


@pytest.mark.parametrize("flags", [(), ("--allow-missing",)])
def test_by_position_another_count_of_rows_is_an_error(compare, flags):
    short, long = (
        "a,c | 0.7,1.5 | 0.1,2.5 | R2 = 0.5",
        "a,c | 0.7,1.5 | 0.1,2.5 | 0.4,3.5 | R2 = 0.5",
    )
    for done in (compare(short, long, *flags), compare(long, short, *flags)):
        assert done.code == 1
        assert "has 3 rows" in done.text


def test_by_position_leaves_labels_out_and_counts_columns(compare):
    ours = "term,time,y | a,0.5,1.5 | b,0.7,2.5"
    assert compare(ours, ours.replace("a,", "c,"), "--by-position", "--strict").code == 0
    assert compare(ours, ours.replace("0.7", "0.8"), "--by-position").code == 1
    mixed = "level,y | low,1.5 | high,2.5 | 0.25,3.5"
    assert compare(mixed, mixed.replace("0.25", "0.26"), "--by-position").code == 1
    assert compare(ours, "term,y | a,1.5 | b,2.5", "--by-position").code == 1


def test_a_changed_count_in_the_first_column_is_compared(project):
    project.registry("[modules.m]\nrel_est = 1e-6\nabs_visits = 0", CSV_SIDES)
    lines = text("visits,estimate | 17,1.5 | 42,2.5 | 23,3.5")
    project.write("results/m_R.csv", lines)
    project.write("results/m_py.csv", lines.replace("42", "43"))
    statuses = {each["metric"]: each["status"] for each in project.audit().json["budgets"]}
    assert statuses["abs_visits"] == "over"


def test_every_reference_gets_the_key_that_one_of_them_needs(read):
    few = "term,contrast,estimate | x,p,1.5 | z,p,2.5"
    references = {"R": read(few, "r.csv"), "Stata": read(f"{few} | z,q,3.5", "s.csv")}
    pairs = join_all(read(few), references)
    assert [[pair.name(0), pair.name(1)] for pair in pairs] == [["x/p", "z/p"]] * 2


def test_a_side_that_states_its_key_or_position_leads_the_other(read):
    lines = "g,h,y | a,p,1.5 | b,q,2.5"
    assert len(join("R", read(lines), read(lines, "r.csv", key=("h",)))) == 2
    pair = join("R", read(lines), read("k,h,y | c,p,1.5 | d,q,2.5", "r.csv", by_position=True))
    assert [pair.name(0), pair.name(1)] == ["a", "b"]


def test_native_rows_join_a_composite_key(project):
    project.write("ours.json", native({"x/p": 1.5, "x/q": 2.5, "z/p": 3.5}))
    project.write("theirs.csv", text(NAMED["two labels"][0]))
    assert project.run("compare", "ours.json", "theirs.csv", "--strict").code == 0


def test_a_matrix_joins_nested_arrays_of_its_shape(project):
    project.write("ours.txt", text("1.5 2.5 | 3.5 4.5"))
    for arrays, code in (("[[1.5, 2.5], [3.5, 4.5]]", 0), ("[[1.5, 2.5], [3.5, 4.5, 5.5]]", 1)):
        project.write("theirs.json", arrays)
        assert project.run("compare", "ours.txt", "theirs.json", "--strict").code == code


def test_a_quantity_may_be_called_by_its_header_or_its_unit(read):
    table = read("name,mean,heat | ,(kg),(J) | oak,1.5,2.5")
    pair = join("R", table, table)
    words = ["mean", "kg", "j", "heat", "se", "other"]
    meant = ["estimate", "estimate", "heat", "heat", "se", "other"]
    assert list(map(pair.quantity_named, words)) == meant
    assert pair.shared("j").all()


def test_both_of_two_native_keys_that_differ_in_case_are_compared(project):
    project.write("theirs.json", native({"x": {"Sigma": 1.5, "sigma": 2.5}}))
    for cells, code in (((1.5, 2.5), 0), ((1.6, 2.5), 1), ((1.5, 2.6), 1)):
        project.write("ours.json", native({"x": dict(zip(("Sigma", "sigma"), cells, strict=True))}))
        assert project.run("compare", "ours.json", "theirs.json").code == code


def test_a_number_with_no_name_joins_only_within_one_layout(read):
    lines = "term,estimate | x,1.5 | ,2.5"
    ours = read(lines)
    assert ours.kinds.tolist() == [RowKind.TABLE, RowKind.UNLABELLED]
    assert len(join("R", ours, read(lines, "same.csv"))) == 2
    assert len(join("R", ours, read(lines.replace("estimate", "coef"), "other.csv"))) == 1


def test_numbers_in_no_row_are_set_aside(read):
    table = read(",model,lag,2020 | 1,a,1,1.5 | 2,a,2,2.5 | 3,c,1,3.5", model="a")
    assert sorted((each.place, each.numbers) for each in table.set_aside) == [
        ("column 1", 3),
        ("column lag", 3),
        ("model c", 1),
        ("the header", 1),
    ]


@pytest.mark.parametrize(
    ("lines", "changed"),
    [
        ("time,y | 0,1.5 | 0.5,2.5 | 1,3.5", "time,y | 0,1.5 | 0.5123456789,2.5 | 1,3.5"),
        ("time,y | 0,1.5 | 0.5123456789,2.5 | 1,3.5", "time,y | 0,1.5 | 0.5,2.5 | 1,3.5"),
        ("0.5 1.5 2.5 | 3.5 4.5 5.5", "0.5 1.5 | 2.5 3.5 | 4.5 5.5"),
        ("a,c | 0.7,1.5 | 0.1,2.5", "a,c | 0.7,1.5 | 0.1,2.5 | 0.4,3.5"),
    ],
)
def test_a_baseline_notices_a_change_that_alters_the_key(project, lines, changed):
    project.write("out.csv", text(lines))
    project.run("init", "--pipeline", "true", "--outputs", "out.csv")
    project.run("baseline")
    assert project.run("baseline", "--check").code == 0
    project.write("out.csv", text(changed))
    assert project.run("baseline", "--check").code == 1


def test_the_index_finds_what_a_scan_finds():
    chance = random.Random(0)

    def some(letters, most):
        return "".join(chance.choices(letters, k=chance.randint(1, most)))

    names = list({some("ab/[", 5) for _ in range(300)})
    index = NameIndex(names, "a/")
    for pattern in (some("ab/[*?", 5) for _ in range(500)):
        fits = re.compile(re.escape(pattern).replace(r"\*", ".*").replace(r"\?", ".")).fullmatch
        expected = [
            row
            for row, name in enumerate(names)
            if fits(name) or ("/" in pattern and fits(f"a/{name}"))
        ]
        assert index.rows([pattern]).tolist() == expected, pattern
