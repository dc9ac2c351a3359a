"""The words that writers use in headers. Teaching the reader a new writer starts here.

Words are compared in lower case, without spaces or punctuation: `Std. Error` is `stderror`.
"""

import re
from functools import lru_cache

QUANTITIES = {
    "estimate": "est estimates coef coefs coeff coefficient coefficients b params pointestimate "
    "parameterestimate",
    "se": "stderr stderror stderrs stderrors standarderror standarderrors bse secoef ses serr "
    "robustse robuststderr robuststderror clusterse stdest",
    "t": "z tvalue tvalues zvalue zvalues tstat tstats zstat tstatistic zstatistic tval zval "
    "tratio zratio zscore tscore",
    "p": "pvalue pvalues pval pvals",
    "ci_lo": "conflow cilow cilower lowerci lowercl lcl lci cil confintlower confintlow confintlo "
    "lowerbound lwr ll asymplcl",
    "ci_hi": "confhigh cihigh ciupper upperci uppercl ucl uci ciu confintupper confinthigh "
    "upperbound upr ul asympucl interval confintupp confinthi continthi",
    "n": "nobs numobs samplesize",
    "stars": "star signif",
}
# These mean the quantity only where no other column does.
WEAK_QUANTITIES = {
    "estimate": "value values beta β param parameter effect att ate mean dydx ame margin "
    "oddsratio or hazratio hazardratio irr result",
    "t": "statistic stat",
    "p": "sig prob significance",
    "ci_lo": "lower low lo lb",
    "ci_hi": "upper high hi ub",
    "n": "obs observations",
}
# What pandas, R and others call the only column of a vector that has no name.
UNNAMED_VALUES = frozenset({"", "0", "x", "v1", "c1", "y1"})
INTERVALS = frozenset({"ci", "95ci", "ci95", "90ci", "99ci", "confint", "confidenceinterval"})

NAMES = (
    "term terms variable variables var varname parm parameter parameters coefname coefnames "
    "predictor predictors regressor covariate characteristic statistic name names rowname "
    "rownames row rn param stat metric contrast label key id"
)
# `Unnamed: 0`, `level_1`, `X` and other headers of a column that only counts the rows.
ROW_NUMBERS = re.compile(r"|index|x|x1|1|row|rownames?|unnamed\d+|level\d|indexlevel\d|column1")
MODELS = "model models modelname modelid spec specification"
# These join the name only where it would otherwise repeat.
QUALIFIERS = "outcome response depvar ylevel equation eq component group module idstr method"
# These describe a file and differ between sides by design.
DESCRIPTIONS = (
    "module side extra provenance model title description software language package version "
    "formula call date timestamp created author note notes comment remarks source schema part"
)
DESCRIPTION = "a description of the file"
"""Why their numbers are set aside."""
SAMPLE_SIZES = (
    "n nobs obs observations numobs noobs noofobs nobservations noobservations noofobservations "
    "numobservations numberofobs numberofobservations samplesize"
)
# These are no counts, even when they are printed without decimals.
FIT_MEASURES = (
    "aic aicc bic hqic loglik loglikelihood llnull deviance nulldeviance residualdeviance "
    "fstatistic pearsonchi2 condno residualstandarderror remlcriterionatconvergence"
)
# Keys of a JSON or YAML object under which a table of coefficients may stand.
CONTAINERS = "coefficients coefs coef coeftable estimates results rows data table tidy terms params"

# Headers whose punctuation counts, in lower case. R's make.names turns it into dots.
_PATTERNS = (
    ("p", re.compile(r"(pr?|prob) ?\(? ?>.*")),  # Pr(>|t|), P>|z| or Prob > F
    ("p", re.compile(r"pr\.\.+[a-z]+\.+|p\.\.[tz]\.")),  # Pr...t..
    # [0.025, 2.5 % or Stata's [95% conf.
    ("ci_lo", re.compile(r"\[0?[.,]0\d+|0[.,]025|q?(0?[.,]\d+|[1-5]([.,]\d+)?) ?%|\[\d+% conf\.?")),
    ("ci_hi", re.compile(r"0?[.,]9\d*\]|0[.,]975|q?9[5-9]([.,]\d+)? ?%")),  # 0.975] or 97.5 %
    ("ci_lo", re.compile(r"x(0\.5|2\.5|5)\.\.?|x\.0\.0\d+")),  # X2.5..
    ("ci_hi", re.compile(r"x9[5-9](\.5)?\.\.?|x0\.9\d+\.")),  # X97.5..
    # Lower 95%, but not survival's `lower .95`, which bounds exp(coef).
    ("ci_lo", re.compile(r"(lower|min|ci_?l(ow(er)?)?|l-)[ _]?\d\d(\.\d)? ?%?( ci)?")),
    ("ci_hi", re.compile(r"(upper|max|ci_?(u(pper)?|high)|u-)[ _]?\d\d(\.\d)? ?%?( ci)?")),
    ("ci_lo", re.compile(r"lower\.\d\d\.(\.ci)?")),  # Lower.95.
    ("ci_hi", re.compile(r"upper\.\d\d\.(\.ci)?")),
)
_PUNCTUATION = re.compile(r"[\W_]+")  # the `. ` of `Std. Error`

EXACT, SYNONYM, WEAK = range(3)
_HEADERS_REMEMBERED = 1 << 16


@lru_cache(maxsize=_HEADERS_REMEMBERED)
def word(header: str) -> str:
    return "".join(filter(str.isalnum, header.casefold()))


def snake_case(header: str) -> str:
    return _PUNCTUATION.sub("_", header.casefold()).strip("_")


def is_among(header: str, words: str) -> bool:
    return word(header) in _ranks(words)


def rank_among(header: str, words: str) -> int | None:
    return _ranks(words).get(word(header))


@lru_cache
def _ranks(words: str) -> dict[str, int]:
    return {each: rank for rank, each in enumerate(words.split())}


_MEANINGS = {
    **{w: (key, WEAK) for key, words in WEAK_QUANTITIES.items() for w in words.split()},
    **{w: (key, SYNONYM) for key, words in QUANTITIES.items() for w in words.split()},
    **{word(key): (key, EXACT) for key in QUANTITIES},
}


@lru_cache(maxsize=_HEADERS_REMEMBERED)
def meaning(header: str) -> tuple[str, int] | None:
    """The quantity that a header stands for, and how surely."""
    if header.endswith(("²", "^2")):
        return None
    if word(header) in _MEANINGS:
        return _MEANINGS[word(header)]
    plain = " ".join(header.casefold().split())
    return next(((key, SYNONYM) for key, form in _PATTERNS if form.fullmatch(plain)), None)


def quantity_of(header: object, *, weak: bool = True) -> str | None:
    known = meaning(header) if isinstance(header, str) else None
    if known is None:
        return None
    quantity, sureness = known
    return quantity if weak or sureness != WEAK else None
