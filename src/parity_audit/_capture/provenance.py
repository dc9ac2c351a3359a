"""The versions behind a results file, for finding the cause of a later drift."""

import platform
import sys
from collections.abc import Iterable

from parity_audit._core.errors import refusal

NUMERICAL_PACKAGES = (
    "formulaic",
    "jax",
    "lifelines",
    "linearmodels",
    "numba",
    "numpy",
    "pandas",
    "patsy",
    "polars",
    "pyfixest",
    "scipy",
    "sklearn",
    "statsmodels",
    "torch",
)


def provenance_of(results: object, requested: Iterable[str]) -> dict[str, object]:
    """Nothing here changes between runs or names the machine."""
    own, _, _ = type(results).__module__.partition(".")
    loaded = {*NUMERICAL_PACKAGES, own}.intersection(sys.modules) - sys.stdlib_module_names
    versions = {name: _version(name) for name in loaded - {"__main__"}}
    for name in [requested] if isinstance(requested, str) else requested:
        versions[name] = _version(name)
        if not versions[name]:
            raise refusal(
                f'no version found for the package "{name}"',
                advice="In `packages`, give the name that it is installed under.",
            )
    return {
        "python_version": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
        "packages": {name: versions[name] for name in sorted(versions) if versions[name]},
    }


def _version(name: str) -> str | None:
    declared = getattr(sys.modules.get(name), "__version__", None)
    if isinstance(declared, str):
        return declared
    from importlib import metadata

    try:
        return metadata.version(name)
    except (metadata.PackageNotFoundError, ValueError):
        return None
