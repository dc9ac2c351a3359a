"""`write_results`: whatever a script computed, as a native results file."""

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from parity_audit._capture.provenance import provenance_of
from parity_audit._core.errors import ParityAuditError, refusal
from parity_audit._core.files import write_atomically


def write_results(
    path: str | os.PathLike[str],
    results: object = None,
    *,
    rows: Iterable[Mapping[str, Any]] | None = None,
    module: str | None = None,
    side: str | None = None,
    n: int | None = None,
    extra: Mapping[str, Any] | None = None,
    packages: Iterable[str] = (),
) -> None:
    """Save results as native JSON, with every digit and the versions that made them.

    >>> write_results("results/ols_py.json", smf.ols("y ~ x", data).fit())  # doctest: +SKIP

    None and `pandas.NA` mean "not reported". NaN and the infinities are kept, so that a
    failed computation shows in the audit. The same results always give the same bytes.

    Args:
        path: The file to write or replace. Missing folders are made.
        results: One of:

            - a fitted model with `params`, as in statsmodels. Its standard errors, test
              statistics, p-values, 95% intervals and `nobs` are saved where it has them.
              With several equations, rows are named `<equation>/<term>`;
            - a DataFrame, with names in a `term` or `statistic` column or in the index;
            - a Series or a mapping, from name to estimate or to a dict of quantities;
            - a list of rows, such as `{"statistic": "x", "estimate": 0.5, "se": 0.1}`.

            The quantities are `estimate`, `se`, `t`, `p`, `ci_lo`, `ci_hi` and `n`. The usual
            headers of broom and statsmodels are translated; any other is kept as it is.
        rows: A list of rows, in place of `results`.
        module: The module's name, recorded in the file.
        side: The side's name, recorded in the file.
        n: The sample size of every row that does not state one. It replaces a model's `nobs`.
        extra: Notes to keep in the file. They are never compared.
        packages: Packages whose versions to record, beside the common numerical ones that
            are loaded and the one that `results` comes from.

    Raises:
        ParityAuditError: There are no rows, two rows share a name, a value cannot be saved, or
            the file cannot be written. An existing file is then left as it was.
    """
    # These load numpy, which importing the package must not.
    from parity_audit._capture.rows import rows_of
    from parity_audit._capture.values import sample_size, to_json

    try:
        if (results is None) == (rows is None):
            raise refusal("give either `results` or `rows`")
        source = results if rows is None else rows
        document = {
            "module": to_json(module, "`module`"),
            "side": to_json(side, "`side`"),
            "rows": rows_of(source, None if n is None else sample_size(n)),
            "extra": to_json(extra, "`extra`"),
            "provenance": provenance_of(source, packages),
        }
    except ParityAuditError as error:
        placed = (replace(problem, file=os.fspath(path)) for problem in error.problems)
        raise ParityAuditError(*placed) from error.__cause__
    write_atomically(Path(path), _layout(document))


def _layout(document: Mapping[str, Any]) -> bytes:
    """One line to a row, so that a diff of the file names the rows that changed."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    members = []
    for key, value in document.items():
        if key == "rows":
            lines = ",\n".join(f"    {encode(row)}" for row in value)
            members.append(f'  "rows": [\n{lines}\n  ]')
        elif value is not None:
            members.append(f'  "{key}": {encode(value)}')
    # UTF-8 cannot hold a lone surrogate, and Python's escape for one is also JSON's.
    return ("{\n" + ",\n".join(members) + "\n}\n").encode("utf-8", "backslashreplace")
