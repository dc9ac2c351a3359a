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
    own = type(results).__module__.partition(".")[0]
    loaded = {*NUMERICAL_PACKAGES, own}.intersection(sys.modules) - sys.stdlib_module_names
    versions = {name: version for name in loaded - {"__main__"} if (version := _version(name))}
    for name in [requested] if isinstance(requested, str) else requested:
        if not (version := _version(name)):
            raise refusal(
                f'no version found for the package "{name}"',
                advice="In `packages`, give the name that it is installed under.",
            )
        versions[name] = version
    return {
        "python_version": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
        "packages": dict(sorted(versions.items())),
    }


def _version(name: str) -> str | None:
    if isinstance(declared := getattr(sys.modules.get(name), "__version__", None), str):
        return declared
    from importlib import metadata

    try:
        return metadata.version(name)
    except (metadata.PackageNotFoundError, ValueError):
        return None
