"""The types of arguments."""

import os
from typing import Any, Protocol, TypeAlias


class _Buffer(Protocol):
    def __buffer__(self, flags: int, /) -> memoryview: ...


class _Array(Protocol):
    """Before Python 3.12, NumPy's stubs do not say that an array is a buffer."""

    @property
    def __array_interface__(self) -> Any: ...


class Readable(Protocol):
    def read(self, size: int, /) -> bytes | None: ...


class Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


Buffer: TypeAlias = _Buffer | _Array
Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]
