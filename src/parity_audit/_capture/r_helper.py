"""The R counterpart of `write_results`, shipped as a file for users to `source()`."""


def r_helper_source() -> str:
    """The text of `parity_results.R`."""
    from importlib.resources import files

    return files("parity_audit._capture").joinpath("parity_results.R").read_text(encoding="utf-8")
