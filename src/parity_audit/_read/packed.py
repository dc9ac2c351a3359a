"""Files compressed with gzip, bzip2 or xz."""

import importlib
import io

from parity_audit._read.limits import check_size
from parity_audit._read.source import Source

_GZIP = b"\x1f\x8b"
_BZIP2_STARTS = tuple(b"BZh%d1AY&SY" % level for level in range(1, 10))
_MODULES = {(_GZIP,): "gzip", _BZIP2_STARTS: "bz2", (b"\xfd7zXZ\0",): "lzma"}
_PIECE_BYTES = 1 << 24


def unpacked(data: bytes, source: Source) -> bytes:
    """What a compressed file holds. Any other file is given back as it is."""
    for starts, module in _MODULES.items():
        if data.startswith(starts):
            return _unpack(data, module, source)
    return data


def _unpack(data: bytes, module: str, source: Source) -> bytes:
    import lzma
    import zlib

    content = io.BytesIO()
    try:
        with importlib.import_module(module).open(io.BytesIO(data)) as stream:
            while content.write(stream.read(_PIECE_BYTES)):
                check_size(source, expanded=content.tell())
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        cause = f"is a damaged or truncated compressed file ({error})"
        raise source.refusal(cause, advice="Write it again.") from error
    return content.getvalue()
