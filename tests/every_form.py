"""One fit, written in every form that is read. No writer here knows how its file will be read."""

import gzip
import io
import json
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import rdata
import yaml

CLOCK = "Printed on 2026-03-02 09:14:07 by fitter 1.4.2"


class Fit(NamedTuple):
    table: pd.DataFrame
    """A row for each term. A lost value is NaN."""
    r2: float
    n: int


def random_fit(seed):
    rng = np.random.default_rng(seed)
    terms = pd.Index(["rain", "soil", "shade"], name="term")
    columns = {
        "estimate": rng.uniform(2, 9, 3) * rng.choice([-1, 1], 3),
        "se": rng.uniform(0.2, 0.9, 3),
        "p": rng.uniform(0.1, 0.7, 3),
    }
    table = pd.DataFrame(columns, index=terms).round(4)
    return Fit(table, round(rng.uniform(0.1, 0.7), 4), int(rng.integers(100, 700)))


def shown(value, missing="NA"):
    return missing if np.isnan(value) else f"{value:.4f}"


def grid(fit, missing="NA"):
    body = [[term, *(shown(v, missing) for v in row)] for term, row in fit.table.iterrows()]
    return [["term", *fit.table], *body]


def model_grid(fit):
    """As in a paper: the first column as estimates, and the others in brackets under them."""
    rows = [["", "(1)"]]
    for term, (estimate, *others) in fit.table.iterrows():
        rows.append([term, shown(estimate, "")])
        for marks, value in zip(["()", "[]"], others, strict=False):
            rows.append(["", "" if np.isnan(value) else shown(value).join(marks)])
    return [*rows, ["Observations", str(fit.n)], ["R-squared", shown(fit.r2, "")]]


def footer(fit):
    return f"\nObservations: {fit.n}\nR-squared = {shown(fit.r2)}\n{CLOCK}\n"


def separated(rows, separator):
    return "".join(separator.join(row) + "\n" for row in rows)


def aligned(rows, bar=""):
    return "".join(
        f"{name:<14}{bar}" + "".join(f"{cell:>12}" for cell in cells) + "\n"
        for name, *cells in rows
    )


def markdown(rows):
    header, *body = ("| " + " | ".join(row) + " |\n" for row in rows)
    return "".join([header, "|---" * len(rows[0]) + "|\n", *body])


def latex(rows, notes):
    body = "".join(" & ".join(row) + " \\\\\n" for row in rows)
    columns = "l" * len(rows[0])
    return (
        f"\\begin{{table}}\\vspace{{2pt}}\n\\begin{{tabular}}{{{columns}}}\n{body}"
        f"\\end{{tabular}}\n{notes}\\end{{table}}\n"
    )


def html(rows, notes):
    body = "".join("<tr><td>" + "</td><td>".join(row) + "</td></tr>\n" for row in rows)
    paragraphs = "".join(f"<p>{line}</p>" for line in notes.splitlines())
    return f'<table border="1">\n{body}</table>\n{paragraphs}'


def headed(fit, missing, **headers):
    header, *body = grid(fit, missing)
    return [[headers.get(each, each) for each in header], *body]


def r_summary(fit):
    rows = headed(fit, "NA", term="", estimate="Estimate", se="Std. Error", p="Pr(>|t|)")
    return (
        f"Call:\nlm(formula = y ~ .)\n\nCoefficients:\n{aligned(rows)}\n"
        f"Multiple R-squared:  {shown(fit.r2)} on {fit.n} degrees of freedom\n"
    )


def stata_log(fit):
    rows = headed(fit, ".", term="y", estimate="Coefficient", se="Std. err.", p="P>|t|")
    rule = "-" * 14 + "+" + "-" * 36 + "\n"
    return (
        f"  opened on:  2 Mar 2026, 09:14:07\n. regress y rain soil shade\n\n"
        f"Linear regression      Number of obs = {fit.n}\n"
        f"                       R-squared     = {shown(fit.r2, '.')}\n\n"
        f"{aligned(rows[:1], '|')}{rule}{aligned(rows[1:], '|')}"
    )


def wrapped(text, width=44):
    lines = (
        line if len(line) <= width else f"{line[:width]}\n> {line[width:]}"
        for line in text.split("\n")
    )
    return "\n".join(lines)


def smcl(text):
    return "{smcl}\n{txt}" + text.replace("|  ", "{c |}{res}  ").replace("-+-", "-{c +}-")


def sas(fit):
    header, *body = headed(fit, ".", term="Variable", estimate="Estimate", se="Error", p="Pr > |t|")
    upper = ["Standard" if each == "Error" else "" for each in header]
    return aligned([upper, header]) + "\n" + aligned(body) + footer(fit)


def arima(fit):
    terms, estimates, *others = zip(*grid(fit)[1:], strict=True)
    rows = [["", *terms], ["", *estimates], ["s.e.", *others[0]]]
    further = [
        [name, *values] for name, values in zip(fit.table.columns[2:], others[1:], strict=True)
    ]
    return f"Coefficients:\n{aligned(rows)}\n{aligned(further)}{footer(fit)}"


def estout(fit):
    stacked = "/".join("b" if each == "estimate" else each for each in fit.table)
    rows = [["", "."], ["", stacked]]
    for term, first, *others in grid(fit, ".")[1:]:
        rows += [[term, first], *(["", each] for each in others)]
    matrix = f"**** Fit ****\n\tV\t\n\tshare\tsize\nall\t{shown(fit.r2, '.')}\t{fit.n}\n"
    return "#### wet ####\n" + separated(rows, "\t") + matrix


def sentences(fit):
    lines = [
        f"For {term} the {quantity} came to {shown(value)} in the end.\n"
        for term, row in fit.table.iterrows()
        for quantity, value in row.items()
    ]
    return "".join(lines) + footer(fit)


def tree(fit):
    return json.loads(fit.table.reset_index().to_json(orient="records"))


def with_fit(fit, **members):
    return {**members, "r2": None if np.isnan(fit.r2) else fit.r2, "size": fit.n}


def native(fit):
    rows = [{"statistic": row.pop("term"), **row} for row in tree(fit)]
    return json.dumps(with_fit(fit, rows=rows, provenance={"seconds": 1.5}))


def nested(fit):
    return json.dumps(
        with_fit(fit, runs={"wet": {"input": [7, 8], "fit": json.loads(fit.table.to_json())}})
    )


def saved(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def rds(fit):
    frame = fit.table.reset_index().astype({"term": object})
    with tempfile.TemporaryDirectory() as folder:
        rdata.write_rds(Path(folder, "fit.rds"), frame)
        return Path(folder, "fit.rds").read_bytes()


# These hold the table, R-squared and n.
TEXTS = {
    "footer.csv": lambda fit: f"Table 2. Yields\n{separated(grid(fit), ',')}{footer(fit)}",
    "tabs.txt": lambda fit: separated(grid(fit), "\t") + footer(fit),
    "models.csv": lambda fit: separated(model_grid(fit), ","),
    "estout.txt": estout,
    "wide.md": lambda fit: markdown(grid(fit)) + footer(fit),
    "models.md": lambda fit: markdown(model_grid(fit)),
    "wide.tex": lambda fit: latex(grid(fit), footer(fit)),
    "models.tex": lambda fit: latex(model_grid(fit), ""),
    "wide.html": lambda fit: html(grid(fit), footer(fit)),
    "models.html": lambda fit: html(model_grid(fit), CLOCK),
    "models.txt": lambda fit: "=" * 26 + "\n" + aligned(model_grid(fit)),
    "summary.txt": r_summary,
    "knitted.md": lambda fit: "".join(f"    ## {line}\n" for line in r_summary(fit).splitlines()),
    "two_tables.md": lambda fit: markdown([["of", "size"], ["all", "12.5"]]) + r_summary(fit),
    "stata.log": stata_log,
    "wrapped.log": lambda fit: wrapped(stata_log(fit)),
    "stata.smcl": lambda fit: smcl(stata_log(fit)),
    "sas.lst": sas,
    "arima.txt": arima,
    "sentences.txt": sentences,
    "native.json": native,
    "records.json": lambda fit: json.dumps(with_fit(fit, coefficients=tree(fit))),
    "nested.json": nested,
    "records.yaml": lambda fit: yaml.safe_dump(with_fit(fit, coefficients=tree(fit))),
}
# These hold the table alone.
PLAIN_TEXTS = {
    "plain.csv": lambda fit: fit.table.to_csv(),
    "transposed.csv": lambda fit: fit.table.T.to_csv(),
    "long.csv": lambda fit: fit.table.reset_index().melt("term").to_csv(index=False),
    "lines.jsonl": lambda fit: "".join(json.dumps(row) + "\n" for row in tree(fit)),
    "matrix.txt": lambda fit: saved(lambda file: np.savetxt(file, fit.table, "%.4f")).decode(),
}
BINARIES = {
    "fit.csv.gz": lambda fit: gzip.compress(fit.table.to_csv().encode()),
    "fit.xlsx": lambda fit: saved(fit.table.to_excel),
    "fit.dta": lambda fit: saved(fit.table.to_stata),
    "fit.parquet": lambda fit: saved(fit.table.to_parquet),
    "fit.npy": lambda fit: saved(lambda file: np.save(file, fit.table.to_numpy())),
    "fit.npz": lambda fit: saved(lambda file: np.savez(file, **fit.table.to_dict("list"))),
    "fit.rds": rds,
}
FORMS = TEXTS | PLAIN_TEXTS | BINARIES
