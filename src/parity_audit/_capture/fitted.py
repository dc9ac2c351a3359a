"""The coefficient table of a fitted model that has the attributes of statsmodels' results."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from parity_audit._capture.values import sample_size
from parity_audit._core.errors import refusal

ATTRIBUTES = {
    "estimate": ("params",),
    "se": ("bse", "std_errors"),
    "t": ("tvalues", "tstats"),
    "p": ("pvalues",),
}
BY_HAND = "Give the results as a DataFrame or as rows."


def fitted_entries(fit: Any, n: float | None) -> Iterator[tuple[object, list[tuple[str, object]]]]:
    """Each coefficient's label and quantities, equation by equation."""
    params = _first(fit, ["params"])
    if np.ndim(params) not in (1, 2):
        raise refusal("the model's `params` is not a vector or a matrix", advice=BY_HAND)
    limits = _first(fit, ["conf_int"])
    labels = _labels(fit, params, limits)
    columns = {}
    for quantity, attributes in ATTRIBUTES.items():
        values = _first(fit, attributes)
        if values is not None:
            columns[quantity] = _flattened(values, params, quantity)
    if limits is not None:
        columns["ci_lo"], columns["ci_hi"] = _limits(limits, params).T
    nobs = _first(fit, ["nobs"]) if n is None else None
    if nobs is not None:
        columns["n"] = np.full(len(labels), sample_size(nobs))
    for row, label in enumerate(labels):
        yield label, [(quantity, values[row]) for quantity, values in columns.items()]


def _first(fit: object, attributes: Sequence[str]) -> Any:
    """The first of these that the model offers. One that fails is not quietly left out."""
    for attribute in attributes:
        try:
            value = getattr(fit, attribute, None)
            if value is not None:
                return value() if callable(value) else value
        except NotImplementedError:
            continue
        except (ValueError, TypeError, ArithmeticError) as error:
            cause = f"the model's `{attribute}` failed: {error}"
            raise refusal(cause, advice=BY_HAND) from error
    return None


def _index(values: object) -> list[Any] | None:
    """The labels of a pandas object. A list's `index` is a method."""
    index = getattr(values, "index", None)
    return None if index is None or callable(index) else list(index)


def _labels(fit: object, params: Any, limits: object) -> list[object]:
    terms = _terms(fit, params)
    if np.ndim(params) == 1:
        return terms
    count = np.shape(params)[1]
    # A multinomial model numbers the columns of `params`, and names its outcomes only here.
    named = dict.fromkeys(label[0] for label in _index(limits) or () if isinstance(label, tuple))
    equations = named if len(named) == count else getattr(params, "columns", range(count))
    return [(equation, term) for equation in equations for term in terms]


def _terms(fit: object, params: Any) -> list[object]:
    model = getattr(fit, "model", None)
    for names in (
        _index(params),
        getattr(fit, "param_names", None),
        getattr(model, "exog_names", None),
        getattr(fit, "exog_names", None),
    ):
        if names is not None and len(names) == len(params):
            return list(names)
    raise refusal(f"the model does not name its {len(params)} parameters", advice=BY_HAND)


def _flattened(values: Any, params: Any, quantity: str) -> NDArray[Any]:
    wanted, given = _index(params), _index(values)
    relabelled = bool(wanted and given and set(wanted) != set(given))
    if relabelled or np.shape(values) != np.shape(params):
        raise refusal(f"the model's `{quantity}` values do not match its `params`", advice=BY_HAND)
    return np.asarray(_in_order_of(params, values)).ravel(order="F")


def _in_order_of(params: object, values: Any) -> Any:
    wanted, given = _index(params), _index(values)
    if wanted and given and wanted != given and set(wanted) == set(given):
        return values.loc[wanted]
    return values


def _limits(limits: object, params: Any) -> NDArray[Any]:
    array = np.asarray(_in_order_of(params, limits))
    if array.shape[-1:] != (2,) or array.size != 2 * np.size(params):
        raise refusal("the model's `conf_int()` does not match its `params`", advice=BY_HAND)
    return array.reshape(-1, 2)
