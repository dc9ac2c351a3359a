"""What each kind of absence means for each command. This table is the only place that says so."""

from enum import IntEnum, StrEnum, auto
from typing import Literal

Weight = Literal["error", "warning", "remark", "counted"]
"""What is only counted shows in the verdict's coverage, and under --all."""


class Occasion(IntEnum):
    AUDIT = 0
    COMPARE = 1
    ALLOW_MISSING = 2
    """`compare --allow-missing`."""
    RERUN = 3
    """A fresh file against the committed one, or against a baseline."""

    @property
    def takes_flags(self) -> bool:
        """`compare` gets its settings from flags, and the others from a registry."""
        return self in (Occasion.COMPARE, Occasion.ALLOW_MISSING)


class Lack(StrEnum):
    # What the subject lacks in a joined row.
    ESTIMATE = auto()
    EXACT_VALUE = auto()
    """One under `exact` or a band."""
    BUDGETED_VALUE = auto()
    WHOLE_BUDGET = auto()
    """Every value that a budget would cover."""
    OTHER_VALUE = auto()
    DERIVED_COLUMN = auto()
    """All of t, p or an interval's end, where the estimate and its error were compared."""
    TEXT_COLUMN = auto()
    # What the reference lacks in a joined row.
    REFERENCE_ESTIMATE = auto()
    REFERENCE_VALUE = auto()
    REFERENCE_COLUMN = auto()
    REFERENCE_AGAINST_ZERO = auto()
    """The subject has 0 there, which is what a missing value often turns into."""
    # Rows that only one side has.
    ROW = auto()
    REFERENCE_ROW = auto()
    BESIDE_ANOTHER_LAYOUT = auto()
    """Numbers outside the reference's main table, which another writer need not repeat."""
    # Evidence as a whole.
    ANY_ROW = auto()
    SAME_SHAPE = auto()
    """Rows join by position, and the files differ in their counts of rows or columns."""
    ANY_ESTIMATE = auto()
    """A side has estimates, and none was compared."""


NO_TABLE_JOINS = (Lack.ANY_ROW, Lack.SAME_SHAPE)
"""With one of these, the rows that did not join need no word of their own."""
OF_WHOLE_FILES = (*NO_TABLE_JOINS, Lack.ANY_ESTIMATE)

_TABLE: dict[Lack, tuple[Weight, Weight, Weight, Weight]] = {
    #                             audit      compare    allow-missing  re-run
    Lack.ESTIMATE:               ("error",   "error",   "remark",      "error"),
    Lack.EXACT_VALUE:            ("error",   "error",   "remark",      "error"),
    Lack.BUDGETED_VALUE:         ("warning", "error",   "remark",      "error"),
    Lack.WHOLE_BUDGET:           ("error",   "error",   "remark",      "error"),
    Lack.OTHER_VALUE:            ("counted", "error",   "remark",      "error"),
    Lack.DERIVED_COLUMN:         ("counted", "remark",  "remark",      "error"),
    Lack.TEXT_COLUMN:            ("counted", "remark",  "remark",      "error"),
    Lack.REFERENCE_ESTIMATE:     ("warning", "warning", "warning",     "warning"),
    Lack.REFERENCE_VALUE:        ("counted", "warning", "warning",     "warning"),
    Lack.REFERENCE_COLUMN:       ("counted", "remark",  "remark",      "remark"),
    Lack.REFERENCE_AGAINST_ZERO: ("counted", "counted", "counted",     "error"),
    Lack.ROW:                    ("warning", "error",   "remark",      "error"),
    Lack.REFERENCE_ROW:          ("warning", "remark",  "remark",      "remark"),
    Lack.BESIDE_ANOTHER_LAYOUT:  ("counted", "remark",  "remark",      "error"),
    Lack.ANY_ROW:                ("error",   "error",   "error",       "error"),
    Lack.SAME_SHAPE:             ("error",   "error",   "error",       "error"),
    Lack.ANY_ESTIMATE:           ("error",   "error",   "error",       "error"),
}  # fmt: skip

_CODES = {
    Lack.ESTIMATE: "estimate_missing",
    Lack.ROW: "row_missing",
    Lack.ANY_ROW: "nothing_joined",
    Lack.SAME_SHAPE: "nothing_joined",
    Lack.ANY_ESTIMATE: "nothing_joined",
}
_AUDIT_CODES = {
    **_CODES,
    Lack.REFERENCE_ESTIMATE: "reference_missing",
    Lack.ROW: "unmatched_rows",
    Lack.REFERENCE_ROW: "unmatched_rows",
}


def weight_of(lack: Lack, occasion: Occasion) -> Weight:
    return _TABLE[lack][occasion]


def code_of(lack: Lack, occasion: Occasion) -> str:
    codes = _AUDIT_CODES if occasion == Occasion.AUDIT else _CODES
    return codes.get(lack, "value_missing")
