"""Reads and parses the registry and every results file, and judges nothing."""

import json
import tomllib
from pathlib import Path

registry = tomllib.loads(Path("registry/tolerances.toml").read_text())
results = [
    json.loads(Path(side["results"].format(module=module)).read_text())
    for module in registry["modules"]
    for side in registry["sides"].values()
]
