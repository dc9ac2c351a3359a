"""Other ways for this machine to do the same arithmetic, as other machines would."""

import os
import re
from typing import NamedTuple

from parity_audit._recorder.handover import Machine

_THREAD_VARIABLES = (
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "OMP_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_OLDER_OPENBLAS = {"x86_64": "Nehalem", "amd64": "Nehalem", "aarch64": "ARMV8", "arm64": "ARMV8"}
# AVX2, AVX512_SKX, X86_V3, FMA3, ASIMDHP, SVE: all that is newer than those kernels
_NEWER_FEATURE = re.compile(r"AVX\w*|X86_V[3-9]|FMA\d|F16C|ASIMD\w+|SVE\w*")


class Variation(NamedTuple):
    words: str
    variables: dict[str, str]


AS_GIVEN = Variation("as given", {})


def variations(machine: Machine) -> list[Variation]:
    """Where nothing can be varied, a plain repeat still shows which gaps are random."""
    possible = [each for each in (_older_kernels(machine), _other_threads()) if each]
    return possible or [Variation("repeated, since this machine allows no variation", {})]


def _older_kernels(machine: Machine) -> Variation | None:
    variables = {}
    blas = (machine.blas or "").lower()
    kernel = _OLDER_OPENBLAS.get(machine.processor.lower())
    if kernel and "openblas" in blas:
        variables["OPENBLAS_CORETYPE"] = kernel
    if "mkl" in blas:
        variables["MKL_CBWR"] = "SSE4_2"
    if "torch" in machine.packages:
        variables["ATEN_CPU_CAPABILITY"] = "default"
    words = [f"{name}={value}" for name, value in variables.items()]
    newer = list(filter(_NEWER_FEATURE.fullmatch, machine.cpu_features))
    if newer:
        already_off = os.environ.get("NPY_DISABLE_CPU_FEATURES", "").replace(",", " ").split()
        variables["NPY_DISABLE_CPU_FEATURES"] = " ".join([*already_off, *newer])
        words.append("numpy's newer instructions off")
    return Variation(f"older CPU kernels ({', '.join(words)})", variables) if variables else None


def _other_threads() -> Variation | None:
    if (os.cpu_count() or 1) < 2:
        return None
    is_single = any(os.environ.get(name) == "1" for name in _THREAD_VARIABLES)
    count = "2" if is_single else "1"
    words = "2 BLAS threads" if is_single else "1 BLAS thread"
    return Variation(words, dict.fromkeys(_THREAD_VARIABLES, count))
