"""Choose the columns that name a table's rows, where no setting does."""

from collections.abc import Iterator

from parity_audit._read.cells import is_unreported
from parity_audit._read.layouts import labels
from parity_audit._read.layouts.label_columns import LabelColumns
from parity_audit._read.layouts.lines import holds_whole_numbers
from parity_audit._read.layouts.row_names import (
    Naming,
    carried_down,
    is_unique_throughout,
    joined_names,
    label_columns,
    models_of,
)
from parity_audit._read.layouts.sections import Section
from parity_audit._read.vocabulary import (
    DESCRIPTIONS,
    MODELS,
    NAMES,
    QUALIFIERS,
    is_among,
    quantity_of,
    rank_among,
)

_SURE_NAMES = "term terms variable var parm name"


class KeySearch:
    """The search in one table.

    `free` are the columns that no setting has claimed. In a table in long form, `quantity_at` is
    the column that says which quantity a line holds, so a name comes once for each.
    """

    def __init__(self, section: Section, free: list[int], quantity_at: int | None) -> None:
        self._section = section
        self._header = section.header
        self._free = free
        self._given = () if quantity_at is None else (quantity_at,)
        self._labels = LabelColumns(section, free, self._given)
        self._texts = self._labels.texts

    def best(self, name: int | None, model: int | None) -> Naming:
        """The first naming that tells the rows apart. `name` and `model` may be stated."""
        is_stated = name is not None
        name = self._name_column() if name is None else name
        model = self.model_column(name) if model is None else model
        tried = []
        for naming in self._namings(name, model, is_stated):
            if self._tells_apart(naming):
                return naming
            tried.append(naming)
        if name is None or not (is_stated or self._must_be_unique(name, model)):
            return Naming()
        # Some rows have no name, or else two are alike and the file will be refused.
        with_name = [naming for naming in tried if name in naming.parts]
        partial = (naming for naming in with_name if self._tells_apart(naming, all_named=False))
        return next(partial, with_name[-1])

    def model_column(self, name: int | None) -> int | None:
        for at in self._free:
            if at == name:
                continue
            if is_among(self._header[at], MODELS):
                return at
            # pandas writes an index of two levels with no headers.
            is_outer = name is not None and at < name and not self._header[name]
            if is_outer and at in self._texts and not self._header[at]:
                return at
        return None

    def _namings(self, name: int | None, model: int | None, is_stated: bool) -> Iterator[Naming]:
        """From the plainest to the longest."""
        if name is not None:
            yield Naming((name,), model)
        if name is not None and model is None:
            qualifiers = [at for at in self._free if is_among(self._header[at], QUALIFIERS)]
            yield from (Naming((name,), at) for at in qualifiers if at != name)
        if is_stated:
            return
        if model is None:
            model = self.model_column(None)
        yield from self._labels.composites(model)
        if name is None or not is_among(self._header[name], NAMES):
            yield from (Naming((at,), model) for at in self._free[:1] if self._labels.is_index(at))

    def _name_column(self) -> int | None:
        """The one column that most likely names the rows."""
        header = self._header
        texts = [at for at in self._free if at in self._texts]
        sure = [at for at in self._free if is_among(header[at], _SURE_NAMES)]
        for group in (texts, sure):
            named = [at for at in group if is_among(header[at], NAMES)]
            if named:
                return min(named, key=lambda at: rank_among(header[at], NAMES) or 0)
        unnamed = [at for at in texts if labels.is_row_number(header[at])]
        if unnamed:
            return unnamed[-1]
        others = [at for at in texts if not quantity_of(header[at], weak=False)]
        if others:
            return min(others, key=lambda at: is_among(header[at], f"{MODELS} {DESCRIPTIONS}"))
        return self._whole_number_column()

    def _whole_number_column(self) -> int | None:
        """Periods, horizons or lags; failing those, row numbers."""
        header = self._header
        found: list[int] = []
        for at in self._free[:2]:
            if at == len(header) - 1 or labels.names_a_result(header[at]):
                continue
            # After a column such as a time, whole numbers are more likely counts.
            may_lead = at == self._free[0] or bool(found) or bool(quantity_of(header[at - 1]))
            is_whole = holds_whole_numbers(self._section.sample(at))
            if is_whole and (may_lead or labels.is_axis(header[at])):
                found.append(at)
        found.sort(key=lambda at: labels.is_row_number(header[at]))
        if found and (self._section.height > 1 or not header[found[0]]):
            return found[0]
        return None

    def _tells_apart(self, naming: Naming, *, all_named: bool = True) -> bool:
        section = self._section
        names = joined_names(label_columns(section, naming.parts))
        if self._given:
            names = carried_down(names)
        quantities = label_columns(section, self._given)
        labelled = zip(names, models_of(section, naming.model), *quantities, strict=True)
        found = set()
        for name, identity, row in zip(names, labelled, section.body, strict=True):
            if identity in found:
                return False
            if name:
                found.add(identity)
            elif all_named and not all(map(is_unreported, row)):
                return False
        return is_unique_throughout(section, naming)

    def _must_be_unique(self, name: int, model: int | None) -> bool:
        """Whether a column is so plainly a label that a repeat in it is a mistake."""
        header = self._header[name]
        if model is not None or self._given or is_among(header, NAMES):
            return True
        if name not in self._texts:
            return labels.is_axis(header) and not self._labels.repeat([name])
        before = self._free[: self._free.index(name)]
        return all(at in self._texts or self._labels.is_passed_over(at) for at in before)
