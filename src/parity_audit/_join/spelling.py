"""Row names that differ only by a language's convention."""

import re
import unicodedata
from collections.abc import Container
from functools import lru_cache

_INTERCEPTS = {"(intercept)", "intercept", "_cons", "const", "constant", "x.intercept."}
_SAMPLE_SIZES = {"n", "nobs", "obs", "observations", "noobservations", "numobs", "numberofobs"}
_FIT_STATISTICS = {
    "R2": {"r2", "r²", "rsquared", "rsquare", "multiplersquared"},
    "adjusted R2": {
        *("r2a", "adjr2", "adjustedr2", "adjrsq"),
        *("adjrsquared", "adjustedrsquared", "rsquaredadj"),
    },
    "log likelihood": {"loglik", "loglikelihood"},
}
# Julia writes a level as `sex: male`, so only a colon without a space joins an interaction.
# The `:` of `a:b`, or ` & `, `#`, ` × `.
_INTERACTION = re.compile(r"\s*[&#×]\s*|\s+[x:*]\s+|:(?!\s)(?![^\[(]*[\])])")
_FACTOR_CALL = re.compile(r"^(?:C|factor|as\.factor)\(([^(),]+)(?:,.*)?\)(?=[^)]*$)")  # C(sex)
_TREATMENT_LEVEL = re.compile(r"\[T\.(.*)\]$")  # sex[T.male]
_PLAIN_LEVEL = re.compile(r"\[([^\W\d].*)\]$")  # sex[male]
_CONTINUOUS = re.compile(r"^c\.(?=[^\W\d])")  # c.age
_BEFORE_LEVEL = re.compile(r": | = ")  # sex: male
_POWER = re.compile(r"\s*(?:\*\*|\^)\s*")  # age ** 2
_REWRITES = (
    (_FACTOR_CALL, r"\1"),
    (_TREATMENT_LEVEL, r"\1"),
    (_PLAIN_LEVEL, r"\1"),
    (_CONTINUOUS, ""),
    (_BEFORE_LEVEL, ""),
    (_POWER, "^"),
)
_PUNCTUATION = re.compile(r"[\s._]")  # of `No. Observations`
_IN_A_FIT_STATISTIC = re.compile(r"[-\s._]")  # of `Adj. R-squared`, but not of `r:2`
_NOT_IN_R_NAMES = re.compile(r"[^\w.]")  # the brackets of `log(x)`
_R_NAME_START = re.compile(r"[^\W\d_]|\.(?!\d)")  # a letter, or a dot before no digit
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)  # 0.25 or 1e-3
_WHOLE_NUMBER = re.compile(r"([-+]?\d{1,400})(?:[.,]0*)?", re.ASCII)  # 12 or 12.0
_DIGITS_OF_A_KEY = 12


def is_sample_size(name: str) -> bool:
    return _PUNCTUATION.sub("", name.lower()) in _SAMPLE_SIZES


def split_model(name: str, models: Container[str]) -> tuple[str, str]:
    """A row's `<model>/` prefix, if it has one, and its term."""
    slash = name.rfind("/")
    while slash >= 0 and name[:slash] not in models:
        slash = name.rfind("/", 0, slash)
    return name[: slash + 1], name[slash + 1 :]


@lru_cache(maxsize=4096)
def convention_free(term: str) -> tuple[str, ...]:
    """What all the conventional spellings of a term have in common."""
    term = unicodedata.normalize("NFC", term).strip().rstrip(" :=")
    if term.lower() in _INTERCEPTS:
        return ("(Intercept)",)
    for statistic, spellings in _FIT_STATISTICS.items():
        if _IN_A_FIT_STATISTIC.sub("", term.lower()) in spellings:
            return (statistic,)
    return tuple(sorted(_factors(term)))


def r_name(term: str) -> str:
    """What R's `make.names` makes of a name, as `data.frame` and `read.csv` do unasked."""
    start = "" if _R_NAME_START.match(term) else "X"
    return start + _NOT_IN_R_NAMES.sub(".", term)


def r_name_of_term(term: str) -> str:
    """The same, of the term as R would have spelled it: `educ.sexmale` of `educ:sex[T.male]`."""
    return r_name(":".join(_factors(term)))


@lru_cache(maxsize=4096)
def label_value(label: str) -> int | float | str:
    """What `0` and `0.0` have in common, or `0.3` and `0.30000000000000004`, or TRUE and True."""
    whole = _WHOLE_NUMBER.fullmatch(label)
    if whole:
        return int(whole[1])
    if _NUMBER.fullmatch(label):
        return float(f"{float(label.replace(',', '.')):.{_DIGITS_OF_A_KEY}g}")
    return label.lower() if label.lower() in ("true", "false") else label


def _factors(term: str) -> list[str]:
    return [_factor(each) for each in _INTERACTION.split(term.replace("::", ": "))]


def _factor(text: str) -> str:
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return text
