"""Starting the process, which is most of the time that an audit takes."""

import gc
import importlib
import os

_THREADS = "OPENBLAS_NUM_THREADS"
# A command keeps nearly all that it makes, so a sweep for garbage finds little.
_OBJECTS_BETWEEN_SWEEPS = 2_000_000


def main() -> None:
    gc.disable()  # importing makes many objects, and none of them is garbage
    _load_numpy()
    from parity_audit._cli import run

    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_SWEEPS)
    gc.enable()
    try:
        run()
    finally:
        gc.freeze()  # so that the interpreter does not sweep everything on its way out


def _load_numpy() -> None:
    """Without BLAS threads, which spin as they start. Scripts must not inherit that setting."""
    if _THREADS not in os.environ:
        os.environ[_THREADS] = "1"
        importlib.import_module("numpy")
        del os.environ[_THREADS]


if __name__ == "__main__":
    main()
