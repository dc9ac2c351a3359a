"""Runs the races. Each prints its figures beside its target."""

import argparse
import os
import platform
import tempfile
from pathlib import Path

from benchmarks import assertions, growth, logs, registries, tables, trees

_GROUPS = (registries, tables, trees, logs, assertions, growth)


def main() -> None:
    races = {each.__name__: each for group in _GROUPS for each in group.RACES}
    parser = argparse.ArgumentParser("python -m benchmarks")
    parser.add_argument("--only", choices=races, action="append")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    print(f"Python {platform.python_version()}, {platform.system()}, {os.cpu_count()} cores")
    for name in options.only or races:
        with tempfile.TemporaryDirectory() as scratch:
            (folder := Path(scratch, name)).mkdir()
            races[name](folder, max(options.rounds, 1))


if __name__ == "__main__":
    main()
