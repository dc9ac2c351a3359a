"""The headers that R, broom and statsmodels give to the standard quantities."""

import re
from functools import lru_cache

NAME_HEADERS = ("term", "statistic", "name", "parameter", "variable")

# parity_results.R has the same list.
SPELLINGS = {
    "estimate": (
        "estimate",
        "est",
        "coef",
        "coefficient",
        "coefficients",
        "params",
        "dy/dx",
        "value",
    ),
    "se": ("se", "stderr", "stderror", "stderrors", "standarderror", "bse", "secoef"),
    "t": ("t", "z", "tvalue", "tvalues", "zvalue", "tstat", "statistic"),
    "p": ("p", "pvalue", "pvalues", "p>t", "p>z", "pr>t", "pr>z"),
    "ci_lo": ("cilo", "conflow", "confintlow", "0025"),
    "ci_hi": ("cihi", "confhigh", "confintupp", "continthi", "0975"),
    "n": ("n", "nobs"),
}
_QUANTITIES = {word: quantity for quantity, words in SPELLINGS.items() for word in words}


@lru_cache(maxsize=1024)
def quantity_of(header: str) -> str:
    """The standard name for a header, or the header itself."""
    return _QUANTITIES.get(re.sub(r"[\s._|()\[\]-]", "", header.lower()), header)
