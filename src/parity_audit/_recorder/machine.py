"""The platform that a run was made on, from what the tests have already imported."""

import contextlib
import platform
import sys
from typing import Any

from .handover import Machine

_PACKAGES = ("numpy", "pandas", "pytest", "scipy", "torch")


def describe() -> Machine:
    versions = {name: getattr(sys.modules.get(name), "__version__", None) for name in _PACKAGES}
    numpy_build = _numpy_build()
    blas = numpy_build.get("Build Dependencies", {}).get("blas", {})
    return Machine(
        system=platform.system(),
        processor=platform.machine(),
        python=platform.python_version(),
        blas=f"{blas['name']} {blas.get('version', '')}".strip() if "name" in blas else None,
        packages={name: str(version) for name, version in versions.items() if version},
        cpu_features=_cpu_features(),
    )


def _numpy_build() -> Any:
    with contextlib.suppress(Exception):
        return sys.modules["numpy"].show_config(mode="dicts")
    return {}


def _cpu_features() -> list[str]:
    """`show_config` lists those of the machine that numpy was built on, in some versions."""
    for name in ("numpy._core._multiarray_umath", "numpy.core._multiarray_umath"):
        with contextlib.suppress(AttributeError, KeyError):
            core = sys.modules[name]
            return [each for each in core.__cpu_dispatch__ if core.__cpu_features__[each]]
    return []
