"""A fast Huffman coder with checksums, and the file formats of university courses.

`compress`, `decompress` and `open` use huff's own format, which suits arrays of numbers such as a
model's weights. `Codec` reads, writes and explains the format of a course.
"""

from ._codec import Codec, Explanation
from ._file import HuffFile, open
from ._native import (
    Error,
    __version__,
    compress,
    decompress,
    decompress_into,
    decompressed_len,
)

__all__ = [
    "Codec",
    "Error",
    "Explanation",
    "HuffFile",
    "__version__",
    "compress",
    "decompress",
    "decompress_into",
    "decompressed_len",
    "open",
]
