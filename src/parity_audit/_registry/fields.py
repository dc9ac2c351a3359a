"""Typed access to one table of a registry, collecting every mistake instead of stopping."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any, TypeVar

from parity_audit._core.errors import Problem, did_you_mean
from parity_audit._core.findings import Place
from parity_audit._core.table import nearest_float
from parity_audit._core.words import key_text
from parity_audit._registry.document import Document, KeyPath

T = TypeVar("T")


class Fields:
    """Our own keys are matched whatever their case; users' names are kept as written."""

    def __init__(
        self, document: Document, path: KeyPath, data: Any, problems: list[Problem]
    ) -> None:
        self.document, self.path, self.problems = document, path, problems
        self.data: dict[str, Any] = data if isinstance(data, dict) else {}
        self._spellings = {key.strip().lower(): key for key in self.data}
        self._asked: set[str] = set()
        if data is not None and not isinstance(data, dict):
            self._complain_at(path, "must be a table")

    def __contains__(self, key: str) -> bool:
        return key in self._spellings

    def __iter__(self) -> Iterator[str]:
        return iter(self._spellings)

    @property
    def place(self) -> Place:
        return self.document.place(self.path)

    def path_to(self, key: str) -> KeyPath:
        return (*self.path, self._spellings.get(key, key))

    def complain(self, key: str | None, cause: str, advice: str | None = None) -> None:
        self._complain_at(self.path_to(key) if key else self.path, cause, advice)

    def _complain_at(self, path: KeyPath, cause: str, advice: str | None = None) -> None:
        place = self.document.place(path)
        subject = "".join(map(_step_text, path)).removeprefix(".") or "the registry"
        self.problems.append(Problem(f"{subject} {cause}", place.file, place.line, advice))

    def has(self, *keys: str) -> bool:
        """Whether any of these keys is written. They count as known either way."""
        self._asked.update(keys)
        return not self._spellings.keys().isdisjoint(keys)

    def require(self, key: str, example: str) -> None:
        if key not in self:
            self.complain(None, f'needs "{key}"', f"For example: {key} = {example}")

    def finish(self, also_known: Iterable[str] = ()) -> None:
        """Report the keys that nothing asked for."""
        for written in self.data:
            key, path = written.strip().lower(), (*self.path, written)
            if self._spellings[key] != written:
                self._complain_at(path, "appears twice, in different case", "Keep one of them.")
            elif key not in self._asked:
                known = sorted({*self._asked, *also_known})
                advice = did_you_mean(key, known) or f"The keys here are: {', '.join(known)}."
                self._complain_at(path, "is an unknown key", advice)

    def raw(self, key: str) -> Any:
        self._asked.add(key)
        return self.data.get(self._spellings.get(key, key))

    def _get(self, key: str, convert: Callable[[Any, KeyPath], T | None]) -> T | None:
        value = self.raw(key)
        return convert(value, self.path_to(key)) if key in self._spellings else None

    def _list(self, key: str, convert: Callable[[Any, KeyPath], T | None]) -> tuple[T, ...]:
        """One value may stand for a list of one."""
        value = self.raw(key)
        if key not in self._spellings:
            return ()
        path = self.path_to(key)
        if isinstance(value, list):
            items = [convert(item, (*path, index)) for index, item in enumerate(value)]
        else:
            items = [convert(value, path)]
        return tuple(item for item in items if item is not None)

    def _as_text(self, value: Any, path: KeyPath) -> str | None:
        if self.document.untyped and isinstance(value, float | bool):
            return self.document.written(path)
        if isinstance(value, str) and value.strip():
            return value.strip()
        self._complain_at(path, "must be text, and not empty")
        return None

    def _as_table(self, value: Any, path: KeyPath) -> "Fields":
        return Fields(self.document, path, value, self.problems)

    def _as_argument(self, value: Any, path: KeyPath) -> str | None:
        return value if isinstance(value, str) else self._as_text(value, path)

    def _as_number(self, value: Any, path: KeyPath) -> float | None:
        if self.document.untyped and isinstance(value, str):
            from parity_audit._registry.yaml_form import number_in

            value = number_in(value.strip())
        if type(value) is int:
            value = nearest_float(value)
        if isinstance(value, float) and math.isfinite(value):
            return value
        what = " and not a boolean" if isinstance(value, bool) else ""
        advice = "Write it without quotes, like 1, 0.05 or 1e-6."
        self._complain_at(path, f"must be a finite number{what}", advice)
        return None

    def text(self, key: str) -> str | None:
        text = self._get(key, self._as_text)
        if text and "\0" in text:
            self.complain(key, "holds a NUL character", "Remove it.")
            return None
        return text

    def texts(self, key: str) -> tuple[str, ...]:
        return self._list(key, self._as_text)

    def path_text(self, key: str) -> str | None:
        text = self.text(key)
        return text and _with_slashes(text)

    def paths(self, key: str) -> tuple[str, ...]:
        return tuple(map(_with_slashes, self.texts(key)))

    def command(self, key: str) -> tuple[str, ...]:
        if self.raw(key) == [] or (key in self and not isinstance(self.raw(key), list)):
            advice = 'No shell is used: write it like ["Rscript", "fit.R"].'
            self.complain(key, "must be a list of a program and its arguments", advice)
            return ()
        return self._list(key, self._as_argument)

    def number(self, key: str, least: float = 0) -> float | None:
        number = self._get(key, self._as_number)
        if number is not None and number < least:
            self.complain(key, f"must be at least {least}" if least else "must not be negative")
            return None
        return number

    def numbers(self, key: str) -> tuple[float, ...]:
        return self._list(key, self._as_number)

    def flag(self, key: str) -> bool | None:
        value = self.raw(key)
        if key in self and not isinstance(value, bool):
            self.complain(key, "must be true or false")
        return value if isinstance(value, bool) else None

    def choice(self, key: str, choices: Collection[str]) -> Any:
        text = self.text(key)
        if text is None:
            return None
        for choice in choices:
            if choice.lower() == text.lower():
                return choice
        options = ", ".join(f'"{choice}"' for choice in choices)
        self.complain(key, f'is "{text}", not one of {options}', did_you_mean(text, choices))
        return None

    def table(self, key: str) -> "Fields":
        return self._as_table(self.raw(key), self.path_to(key))

    def tables(self, key: str) -> tuple["Fields", ...]:
        return () if self.raw(key) is None else self._list(key, self._as_table)

    def named_tables(self) -> dict[str, "Fields"]:
        tables = {
            name.strip(): self._as_table(value, (*self.path, name))
            for name, value in self.data.items()
        }
        if len(tables) < len(self.data) or "" in tables or "\0" in "".join(tables):
            self.complain(None, "has a name that is empty, unusable or given twice", "Rename it.")
        return tables

    def named_texts(self) -> dict[str, str]:
        texts = {name: self._as_text(v, (*self.path, name)) for name, v in self.data.items()}
        return {name.strip(): text for name, text in texts.items() if text}


def _step_text(step: str | int) -> str:
    return f"[{step}]" if isinstance(step, int) else f".{key_text(step)}"


def _with_slashes(path: str) -> str:
    """A registry written on Windows works everywhere."""
    return path.replace("\\", "/")
