"""TOML: tomllib gives the values, and a scan of the same, valid text gives their places."""

import re
import tomllib

from parity_audit._core.errors import refusal
from parity_audit._core.syntax import mending_advice
from parity_audit._registry.document import Document, KeyPath, Source, Span

_STRING = r'"(?:[^"\\\n]|\\.)*"' + r"|'[^'\n]*'"  # "a \" b" or 'a b'
_LONG_STRING = r'"""(?:[^"\\]|\\[\s\S]|"(?!""))*"{3,5}' + r"|'''[\s\S]*?'{3,5}"  # in three quotes
_BLANK = re.compile(r"(?:[\s,]+|#[^\n]*)*")  # spaces, commas and comments
_KEY = re.compile(rf"[ \t]*([A-Za-z0-9_-]+|{_STRING})[ \t]*(\.?)")  # `modules.` or `"a b"`
# A string, 1e-6, or 2026-12-21 09:30:00
_SCALAR = re.compile(rf"{_LONG_STRING}|{_STRING}|[^\s,\]}}#]+(?: \d\d:[^\s,\]}}#]+)?")
_BARE_RETURN = re.compile(r"\r(?!\n)")  # the line end of old Macs
_PLACE_IN_ERROR = re.compile(r" \(at line (\d+), column \d+\)")  # (at line 3, column 9)


def parse_toml(source: Source) -> Document:
    # Same length, so offsets hold: TOML has no bare carriage return.
    text = _BARE_RETURN.sub("\n", source.text)
    try:
        data = tomllib.loads(text)
        return Document(source, data, _Scanner(text).scan())
    except ValueError as error:
        place = _PLACE_IN_ERROR.search(str(error))
        line = int(place[1]) if place else len(source.line_starts)
        cause = f"not valid TOML: {_PLACE_IN_ERROR.sub('', str(error))}"
        raise refusal(cause, source.label, line, mending_advice(text, line)) from error


class _Scanner:
    def __init__(self, text: str) -> None:
        self.text = text
        self.at = 0
        self.spans: dict[KeyPath, Span] = {}
        self.array_lengths: dict[KeyPath, int] = {}

    def scan(self) -> dict[KeyPath, Span]:
        table: KeyPath = ()
        while self._peek():
            if self.text[self.at] == "[":
                table = self._header()
            else:
                self._assignment(table)
        return self.spans

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str]:
        found = pattern.match(self.text, self.at)
        if not found:
            raise ValueError(f"unexpected text at character {self.at}")
        self.at = found.end()
        return found

    def _peek(self) -> str:
        self._take(_BLANK)
        return self.text[self.at : self.at + 1]

    def _keys(self) -> list[str]:
        keys, more = [], "."
        while more:
            key, more = self._take(_KEY).groups()
            keys.append(tomllib.loads(f"k = {key}")["k"] if key[0] in "\"'" else key)
        return keys

    def _header(self) -> KeyPath:
        here = Span(self.at, self.at)
        brackets = 2 if self.text.startswith("[[", self.at) else 1
        self.at += brackets
        keys = self._keys()
        self.at += brackets
        path: KeyPath = ()
        for depth, key in enumerate(keys, 1):
            path += (key,)
            self.spans.setdefault(path, here)
            if brackets == 2 and depth == len(keys):
                self.array_lengths[path] = self.array_lengths.get(path, 0) + 1
            if path in self.array_lengths:
                path += (self.array_lengths[path] - 1,)
        self.spans[path] = here
        return path

    def _assignment(self, path: KeyPath) -> None:
        here = Span(self.at, self.at)
        for key in self._keys():
            path += (key,)
            self.spans.setdefault(path, here)
        self.at += len("=")
        self._value(path)

    def _value(self, path: KeyPath) -> None:
        opening, start = self._peek(), self.at
        if opening in "[{":
            self.at += 1
            index = 0
            while self._peek() not in "]}":
                if opening == "{":
                    self._assignment(path)
                else:
                    self._value((*path, index))
                index += 1
            self.at += 1
        else:
            self._take(_SCALAR)
        self.spans[path] = Span(start, self.at)
