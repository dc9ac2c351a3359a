"""One seeded table of coefficients, saved in each form that has a reader of its own."""

import shutil
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import rdata
import yaml

_Writer = Callable[[pd.DataFrame, Path], object]


def _markdown(table: pd.DataFrame, path: Path) -> None:
    lines = [list(table.columns), ["---"] * len(table.columns), *table.round(4).to_numpy().tolist()]
    path.write_text("".join(f"| {' | '.join(map(str, line))} |\n" for line in lines))


def _latex(table: pd.DataFrame, path: Path) -> None:
    """As regression tables are printed, with each error under its estimate."""
    lines = [r"\begin{tabular}{lc}", r" & (1) \\", r"\hline"]
    for term, estimate, se in table.to_numpy():
        lines += [rf"{term} & {estimate:.3f} \\", rf" & ({se:.3f}) \\"]
    path.write_text("\n".join([*lines, r"\end{tabular}"]))


def _printed(table: pd.DataFrame, path: Path) -> None:
    """As R prints a summary."""
    lines = ["Coefficients:", f"{'':12}  Estimate Std. Error"]
    lines += [f"{term:12}{estimate:10.4f}{se:11.4f}" for term, estimate, se in table.to_numpy()]
    path.write_text("\n".join([*lines, ""]))


_WRITERS: dict[str, _Writer] = {
    ".csv.gz": lambda table, path: table.to_csv(path, index=False),
    ".jsonl": lambda table, path: table.to_json(path, orient="records", lines=True),
    ".yaml": lambda table, path: path.write_text(yaml.safe_dump(table.to_dict("records"))),
    ".md": _markdown,
    ".tex": _latex,
    ".html": lambda table, path: table.to_html(path, index=False),
    ".txt": _printed,
    ".xlsx": lambda table, path: table.to_excel(path, index=False),
    ".parquet": lambda table, path: table.to_parquet(path),
    ".dta": lambda table, path: table.to_stata(path, write_index=False),
    ".rds": lambda table, path: rdata.write_rds(path, table.astype({"term": object})),
    ".npy": lambda table, path: np.save(path, table[["estimate", "se"]].to_numpy()),
}


def write_pair(suffix: str, folder: Path, count: int) -> None:
    draw = np.random.default_rng(0)
    table = pd.DataFrame({"term": [f"b{row}" for row in range(count)]})
    table = table.assign(estimate=draw.normal(size=count), se=draw.uniform(0.1, 2, count))
    _WRITERS[suffix](table, folder / f"py{suffix}")
    shutil.copy(folder / f"py{suffix}", folder / f"R{suffix}")
