"""Compressed files, after the model of `gzip.open` and `lzma.open`."""

import builtins
import io
import os
import sys
import threading
from typing import Any, Literal, overload

from . import _native
from ._types import Buffer, Path, Readable, Writable

_CHUNK = 1 << 20
_MODES = ("r", "rb", "w", "wb", "x", "xb", "a", "ab")


class _RawReader(io.RawIOBase):
    """What `io.BufferedReader` needs to read lines, to peek, and to read any number of bytes."""

    def __init__(self, file: Any, max_size: int | None) -> None:
        self._file = file
        self._reader = _native.Reader(file, max_size)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return bool(getattr(self._file, "seekable", lambda: hasattr(self._file, "seek"))())

    def readinto(self, buffer: Buffer) -> int:
        return self._reader.readinto(buffer)

    def readall(self) -> bytes:
        whole, piece = io.BytesIO(), memoryview(bytearray(_CHUNK))
        while length := self.readinto(piece):
            whole.write(piece[:length])
        return whole.getvalue()

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ValueError(f"Invalid value for whence: {whence}")
        if whence == io.SEEK_CUR:
            offset = min(offset + self.tell(), sys.maxsize)
        return self._reader.seek(offset, whence == io.SEEK_END)

    def tell(self) -> int:
        return self._reader.tell()


class HuffFile(io.BufferedIOBase):
    """A binary file in huff's own format. `open` describes the arguments."""

    def __init__(
        self,
        filename: Path | Readable | Writable,
        mode: str = "rb",
        *,
        max_size: int | None = None,
        width: int = 0,
    ) -> None:
        self._lock = threading.RLock()
        self._file: Any = None
        self._reader: io.BufferedReader[_RawReader] | None = None
        self._writer: _native.Writer | None = None
        self._owns_file = False
        # The arguments are checked first, since opening a path to write empties its file.
        if mode not in _MODES:
            raise ValueError(f"Invalid mode: {mode!r}")
        _native.Writer(None, width)

        method = "read" if mode[0] == "r" else "write"
        self._mode = "rb" if mode[0] == "r" else "wb"
        if isinstance(filename, str | bytes | os.PathLike):
            self._file = builtins.open(filename, mode[0] + "b")  # noqa: SIM115
            self._owns_file = True
        elif hasattr(filename, method) and not isinstance(filename, io.TextIOBase):
            self._file = filename
        else:
            raise TypeError(f"filename must be a path, or a binary file with a {method} method")
        if mode[0] == "r":
            self._reader = io.BufferedReader(_RawReader(self._file, max_size), 1 << 16)
        else:
            self._writer = _native.Writer(self._file, width)

    def _open_file(self) -> Any:
        if self._file is None:
            raise ValueError("I/O operation on closed file")
        return self._file

    def _reading(self) -> "io.BufferedReader[_RawReader]":
        self._open_file()
        if self._reader is None:
            raise io.UnsupportedOperation("File not open for reading")
        return self._reader

    def _writing(self) -> _native.Writer:
        self._open_file()
        if self._writer is None:
            raise io.UnsupportedOperation("File not open for writing")
        return self._writer

    @property
    def closed(self) -> bool:
        """Whether `close` has been called."""
        return self._file is None

    @property
    def name(self) -> Any:
        """The name of the underlying file, if it has one."""
        return self._open_file().name

    @property
    def mode(self) -> str:
        """Either "rb" or "wb"."""
        return self._mode

    def fileno(self) -> int:
        """Return the descriptor of the underlying file, which holds the compressed bytes."""
        return int(self._open_file().fileno())

    def readable(self) -> bool:
        """Return whether the file was opened for reading."""
        self._open_file()
        return self._reader is not None

    def writable(self) -> bool:
        """Return whether the file was opened for writing."""
        return not self.readable()

    def seekable(self) -> bool:
        """Return whether it is being read, from a file that can seek."""
        return self.readable() and self._reading().seekable()

    def read(self, size: int | None = -1) -> bytes:
        """Return `size` bytes, or all that are left if they are fewer or `size` is negative."""
        with self._lock:
            return self._reading().read(-1 if size is None or size < 0 else size)

    def read1(self, size: int = -1) -> bytes:
        """Return up to `size` bytes, and decode at most one chunk for that."""
        with self._lock:
            return self._reading().read1(min(size, _CHUNK))

    def readinto(self, buffer: Any) -> int:
        """Fill a writable buffer, unless the file ends first, and return the number of bytes."""
        with self._lock:
            return self._reading().readinto(buffer)

    def readline(self, size: int | None = -1) -> bytes:
        """Return the bytes up to and including the next newline, but at most `size`."""
        with self._lock:
            return self._reading().readline(size)

    def peek(self, size: int = 0) -> bytes:
        """Return some of the next bytes without moving, at least one unless the file has ended."""
        with self._lock:
            return self._reading().peek(size)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Move to an offset in the original, and return it. The chunks between are not decoded."""
        with self._lock:
            return self._reading().seek(offset, whence)

    def tell(self) -> int:
        """Return the offset in the original."""
        with self._lock:
            return (self._reading() if self.readable() else self._writing()).tell()

    def write(self, data: Buffer) -> int:
        """Compress any contiguous buffer, and return its number of bytes."""
        with self._lock:
            return self._writing().write(data)

    def flush(self) -> None:
        """End the current chunk, so that a reader can see all that was written so far."""
        with self._lock:
            if self.writable():
                self._writing().flush()

    def close(self) -> None:
        """Write what is left, and raise any error in that. A file that was passed in stays open."""
        with self._lock:
            file, writer = self._file, self._writer
            self._file = self._reader = self._writer = None
            try:
                if writer is not None:
                    writer.finish()
            finally:
                if file is not None and self._owns_file:
                    file.close()


class _NewTextFile(HuffFile):
    """`io.TextIOWrapper` starts UTF-16 with a byte-order mark only if the file says it can seek."""

    def seekable(self) -> bool:
        return True


@overload
def open(
    filename: Path | Readable | Writable,
    mode: Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"] = "rb",
    *,
    encoding: None = None,
    errors: None = None,
    newline: None = None,
    max_size: int | None = None,
    width: int = 0,
) -> HuffFile: ...
@overload
def open(
    filename: Path | Readable | Writable,
    mode: Literal["rt", "wt", "xt", "at"],
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    max_size: int | None = None,
    width: int = 0,
) -> io.TextIOWrapper: ...
@overload
def open(
    filename: Path | Readable | Writable,
    mode: str,
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    max_size: int | None = None,
    width: int = 0,
) -> HuffFile | io.TextIOWrapper: ...
def open(
    filename: Path | Readable | Writable,
    mode: str = "rb",
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    max_size: int | None = None,
    width: int = 0,
) -> HuffFile | io.TextIOWrapper:
    """Open a compressed file, as `gzip.open` and `lzma.open` do.

    `filename` is a path or a binary file. `mode` is "r", "w", "x" or "a", for bytes, or with "t"
    for text, which alone takes `encoding`, `errors` and `newline`. Appending adds a stream, and
    joined streams are read as one. Reading more than `max_size` bytes raises `Error`. For
    writing, `width` is how many bytes each number has; 0 finds that from the data.
    """
    is_text = "t" in mode
    if is_text and "b" in mode:
        raise ValueError(f"Invalid mode: {mode!r}")
    if is_text:
        encoding = io.text_encoding(encoding)
        # A wrong argument must not empty a file, so they are tried on nothing first.
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
    else:
        for name, value in {"encoding": encoding, "errors": errors, "newline": newline}.items():
            if value is not None:
                raise ValueError(f"Argument '{name}' not supported in binary mode")
    kind = _NewTextFile if is_text and mode.strip("t") in ("w", "x") else HuffFile
    file = kind(filename, mode.replace("t", "", 1), max_size=max_size, width=width)
    return io.TextIOWrapper(file, encoding, errors, newline) if is_text else file
