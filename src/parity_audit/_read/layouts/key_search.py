"""Choose the columns that name a table's rows, where no setting does."""

from collections.abc import Iterator, Sequence
from itertools import takewhile

from parity_audit._read.cells import has_number, is_unreported
from parity_audit._read.layouts import labels
from parity_audit._read.layouts.lines import holds_whole_numbers
from parity_audit._read.layouts.row_names import (
    Naming,
    carried_down,
    count_distinct,
    is_unique_throughout,
    joined_names,
    label_columns,
    models_of,
)
from parity_audit._read.layouts.sections import Section
from parity_audit._read.quantities import INDEXES
from parity_audit._read.vocabulary import (
    DESCRIPTIONS,
    MODELS,
    NAMES,
    QUALIFIERS,
    SAMPLE_SIZES,
    is_among,
    quantity_of,
    rank_among,
    word,
)

_SURE_NAMES = "term terms variable var parm name"
_MOST_KEY_COLUMNS = 12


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
        self._texts = {at for at in free if labels.holds_text(section.sample(at))}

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
        yield from self._composites(model)
        if name is None or not is_among(self._header[name], NAMES):
            yield from (Naming((at,), model) for at in self._free[:1] if self._is_index(at))

    def _composites(self, model: int | None) -> Iterator[Naming]:
        """The leading labels, one more at a time, and then the labels that stand further right."""
        naming = Naming((), model)
        is_leading = True
        for at in self._free:
            if at == model or self._is_passed_over(at):
                continue
            is_leading = is_leading and self._is_label(at, naming)
            if is_leading or self._is_later_label(at, naming):
                naming = Naming((*naming.parts, at), model)
                if self._may_stand(naming):
                    yield naming
            if len(naming.parts) == _MOST_KEY_COLUMNS:
                return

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
            is_whole = holds_whole_numbers(self._section.sample(at))
            is_last = at == len(header) - 1
            if is_whole and not is_last and not self._is_measured(at):
                follows_a_label = found or at == self._free[0] or quantity_of(header[at - 1])
                if follows_a_label or labels.is_axis(header[at]):
                    found.append(at)
        found.sort(key=lambda at: labels.is_row_number(header[at]))
        if found and (self._section.height > 1 or not header[found[0]]):
            return found[0]
        return None

    def _is_measured(self, at: int) -> bool:
        return quantity_of(self._header[at]) not in (None, "t") or labels.is_count(self._header[at])

    def _is_index(self, at: int) -> bool:
        return self._section.height > 1 and labels.index_start(self._section, at) is not None

    def _is_passed_over(self, at: int) -> bool:
        """Row numbers that a writer added, an empty column, and a description of the whole file."""
        header, sample = self._header[at], self._section.sample(at)
        if labels.is_row_number(header) and self._is_index(at):
            return count_distinct(self._section, [at]) == self._section.height
        if is_among(header, DESCRIPTIONS) and not any(map(has_number, sample)):
            return count_distinct(self._section, [at]) == 1
        return not self._section.middle and all(map(is_unreported, self._section.cells(at)))

    def _is_label(self, at: int, before: Naming) -> bool:
        header, sample = self._header[at], self._section.sample(at)
        is_size = is_among(header, SAMPLE_SIZES)
        if at in self._texts or labels.holds_booleans(sample):
            return not quantity_of(header, weak=False)
        if at == len(self._header) - 1 or (self._is_measured(at) and not is_size):
            return False
        if quantity_of(header) == "t" and (at != self._free[0] and not before.columns):
            return False
        if labels.is_axis(header) and (before.columns or holds_whole_numbers(sample)):
            return True
        if not before.columns and labels.is_series(header, sample):
            return True
        # Such as the level of a variable, beside a term that comes once for each level.
        others = [*before.columns, *self._texts_after(at)]
        if others and self._repeats(others) and self._precedes_estimates(at):
            return True
        return self._is_crossed_with(at, before.columns)

    def _is_crossed_with(self, at: int, before: Sequence[int]) -> bool:
        """Whether a few values come again under the labels before, as in a simulation's grid."""
        if not self._repeats([at]):
            return False
        possible = count_distinct(self._section, before) * count_distinct(self._section, [at])
        return count_distinct(self._section, [*before, at]) * 2 >= possible

    def _texts_after(self, at: int) -> list[int]:
        return list(takewhile(self._texts.__contains__, range(at + 1, len(self._header))))

    def _precedes_estimates(self, at: int) -> bool:
        return any(quantity_of(header) == "estimate" for header in self._header[at + 1 :])

    def _is_later_label(self, at: int, before: Naming) -> bool:
        header = self._header[at]
        if at not in self._texts:
            return is_among(header, INDEXES)
        if is_among(header, f"{NAMES} {QUALIFIERS}") or word(header).startswith("contrast"):
            return True
        if not before.parts or not self._repeats(before.columns) or quantity_of(header):
            return False
        distinct = count_distinct(self._section, before.columns)
        return count_distinct(self._section, [*before.columns, at]) > distinct

    def _repeats(self, columns: Sequence[int]) -> bool:
        """Whether labels come again by design, and not by a slip."""
        return count_distinct(self._section, [*columns, *self._given]) * 2 <= self._section.height

    def _may_stand(self, naming: Naming) -> bool:
        return self._section.height > 1 or any(at in self._texts for at in naming.parts)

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
            return labels.is_axis(header) and not self._repeats([name])
        before = self._free[: self._free.index(name)]
        return all(at in self._texts or self._is_passed_over(at) for at in before)
