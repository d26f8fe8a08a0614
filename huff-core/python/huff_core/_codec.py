"""The formats of university courses."""

import json
import os
import warnings
from typing import Any

from . import _native
from ._native import Error
from ._types import Buffer


class Explanation(dict[str, Any]):
    """The JSON of `huff-encoder --explain`, as a dict. A notebook shows its tree."""

    svg: str
    """A picture of the tree."""

    def _repr_svg_(self) -> str:
        return self.svg


class Codec:
    """Encodes, decodes, explains and checks the files of one format.

    `format` is one of `Codec.names()`, or the path of a description. `ties` fixes the tie rule of
    a format that leaves it open. Decoding more than `max_size` bytes raises `Error`.
    """

    def __init__(
        self,
        format: str | os.PathLike[str],
        *,
        ties: str | None = None,
        max_size: int | None = None,
    ) -> None:
        name = os.fsdecode(format)
        is_path = not isinstance(format, str) or ".toml" in name.lower() or os.path.dirname(name)
        source: str | bytes = name
        if is_path:
            with open(format, "rb") as file:
                source = file.read(_native.Codec.MAX_DESCRIPTION_LEN + 1)
        self._arguments = (source, ties, max_size)
        try:
            self._codec = _native.Codec(*self._arguments)
        except Error as error:
            raise Error(f"{name!r}: {error}" if is_path else str(error)) from None

    @staticmethod
    def names() -> list[str]:
        """Return the names of the built-in formats."""
        return _native.Codec.names()

    @property
    def name(self) -> str:
        """The format's name, or "custom" for a description of your own."""
        return self._codec.name

    @property
    def extension(self) -> str:
        """The usual extension of its files, without a dot."""
        return self._codec.extension

    @property
    def side_extension(self) -> str | None:
        """The extension of the side file that holds the codes, or None if the format has none."""
        return self._codec.side_extension

    def encode(self, data: Buffer) -> bytes:
        """Return the compressed file. Some formats also need its `side_file`."""
        return _after_warnings(*self._codec.encode(data))

    def side_file(self, data: Buffer) -> bytes:
        """Return the side file that belongs to `encode(data)`."""
        return self._codec.side_file(data)

    def decode(self, packed: Buffer, side_file: Buffer | None = None) -> bytes:
        """Return the original. No course format has a checksum, so damage may go unnoticed."""
        return _after_warnings(*self._codec.decode(packed, side_file))

    def explain(self, data: Buffer) -> Explanation:
        """Return how `data` is coded: its counts, the merges, the tree, the codes and the bits."""
        text, svg = self._codec.explain(data)
        explanation = Explanation(json.loads(text))
        explanation.svg = svg.decode()
        return explanation

    def compare(
        self,
        original: Buffer,
        packed: Buffer,
        decoded: Buffer | None = None,
        side_file: Buffer | None = None,
    ) -> dict[str, Any]:
        """Return whether `packed` is right for `original`, and if not, why.

        With `decoded`, what a decoder made of `packed` is judged too. Without `side_file`, a
        format that needs one gets that of the original. The result is the JSON of
        `huff-decoder --compare`; start with its keys "matches" and "diagnosis".
        """
        comparison: dict[str, Any] = json.loads(
            self._codec.compare(original, packed, decoded, side_file)
        )
        return comparison

    def __repr__(self) -> str:
        return f"<huff_core.Codec {self.name}>"

    def __getstate__(self) -> tuple[str | bytes, str | None, int | None]:
        return self._arguments

    def __setstate__(self, arguments: tuple[str | bytes, str | None, int | None]) -> None:
        self._arguments = arguments
        self._codec = _native.Codec(*arguments)


def _after_warnings(result: bytes, messages: list[str]) -> bytes:
    for message in messages:
        warnings.warn(message, stacklevel=3)
    return result
