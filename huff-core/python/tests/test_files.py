"""huff_core.open, beside lzma.open."""

import io
import lzma
import os
import pickle
import random
import tarfile
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest

import huff_core
from huff_core import Error, compress, decompress


def test_paths_and_modes(tmp_path):
    path = tmp_path / "é.huff"
    for name, mode, data in [
        (path, "x", b"lost"),
        (str(path), "wb", b"1"),
        (bytes(path), "a", b"2"),
    ]:
        with huff_core.open(name, mode) as file:
            assert file.write(data) == file.tell() == len(data)
            assert (file.mode, file.writable(), file.seekable()) == ("wb", True, False)
    assert decompress(path.read_bytes()) == b"12"
    with huff_core.open(path) as file:
        assert (file.read(), file.name) == (b"12", str(path))
    with pytest.raises(FileExistsError):
        huff_core.open(path, "x")
    with pytest.raises(FileNotFoundError):
        huff_core.open(tmp_path / "none")


@pytest.mark.parametrize(
    ("mode", "more"),
    [
        ("", {}),
        ("w+", {}),
        ("wbt", {}),
        ("rw", {}),
        ("w", {"encoding": "utf-8"}),
        ("w", {"width": -1}),
        ("wt", {"newline": "x"}),
        ("wt", {"encoding": "none"}),
    ],
)
def test_a_wrong_argument_empties_no_file(tmp_path, mode, more):
    (tmp_path / "file").write_bytes(b"kept")
    with pytest.raises((ValueError, LookupError)):
        huff_core.open(tmp_path / "file", mode, **more)
    assert (tmp_path / "file").read_bytes() == b"kept"


def test_text():
    packed = io.BytesIO()
    with huff_core.open(packed, "wt", encoding="utf-16", newline="\r\n") as file:
        file.write("é\nß\n")
    assert decompress(packed.getvalue()) == "é\r\nß\r\n".encode("utf-16")
    packed.seek(0)
    assert list(huff_core.open(packed, "rt", encoding="utf-16")) == ["é\n", "ß\n"]
    for wrong in (io.StringIO(), 3):
        with pytest.raises(TypeError, match="binary file"):
            huff_core.open(wrong)


def test_reading_and_seeking_are_as_in_lzma():
    chance = random.Random(2)
    parts = [bytes(chance.choices(b"ab\ncdefgh", k=size)) for size in (70_000, 0, 9, 150_000)]
    source = io.BytesIO(b"before" + b"".join(map(compress, parts)))
    source.seek(6)
    ours = huff_core.open(source)
    theirs = lzma.open(io.BytesIO(lzma.compress(b"".join(parts), preset=0)))
    for _ in range(400):
        size = chance.choice([0, 1, 100, 90_000])
        name, *arguments = chance.choice(
            [
                ("read", size),
                ("read", None),
                ("readline",),
                ("readline", size),
                ("tell",),
                ("seek", chance.randrange(250_000)),
                ("seek", chance.choice([-size, size]), 1),
                ("seek", chance.choice([-size, size, -999_999]), 2),
            ]
        )
        assert getattr(ours, name)(*arguments) == getattr(theirs, name)(*arguments), name
        assert ours.peek(1)[:1] == theirs.peek(1)[:1]


def test_a_seek_reads_little(weights):
    class Counting(io.BytesIO):
        count = 0

        def read(self, size):
            self.count += size
            return super().read(size)

    source = Counting(compress(weights))
    file = huff_core.open(source)
    file.seek(-8, os.SEEK_END)
    assert file.read() == weights[-2:].tobytes() and source.count < 100_000


def test_a_pipe_is_read_but_cannot_seek():
    ends = os.pipe()
    with open(ends[1], "wb", buffering=0) as pipe, huff_core.open(pipe, "w") as file:
        file.write(b"through")
    with open(ends[0], "rb", buffering=0) as pipe:
        file = huff_core.open(pipe)
        assert not file.seekable() and file.read() == b"through"
        with pytest.raises(io.UnsupportedOperation):
            file.seek(0)


def test_numpy_pickle_and_tarfile_work_through_it(tmp_path, weights):
    path = tmp_path / "file.huff"
    with huff_core.open(path, "w") as file:
        numpy.save(file, weights)
        pickle.dump({"weights": weights}, file, protocol=5)
    with huff_core.open(path) as file:
        assert (numpy.load(file) == weights).all()
        assert (pickle.load(file)["weights"] == weights).all()

    (tmp_path / "member").write_bytes(b"inside")
    with huff_core.open(path, "w") as file, tarfile.open(fileobj=file, mode="w") as tar:
        tar.add(tmp_path / "member", "member")
    with huff_core.open(path) as file, tarfile.open(fileobj=file) as tar:
        assert tar.extractfile("member").read() == b"inside"


def test_the_wrong_direction_and_a_closed_file_are_refused():
    source = io.BytesIO(compress(b"x"))
    reader, writer = huff_core.open(source), huff_core.open(io.BytesIO(), "w")
    for call in (writer.read, lambda: writer.seek(0), lambda: reader.write(b"")):
        with pytest.raises(io.UnsupportedOperation):
            call()
    for file in (reader, writer, reader):
        file.close()
    for call in (reader.read, reader.tell, writer.flush, lambda: writer.write(b"")):
        with pytest.raises(ValueError, match="closed"):
            call()
    assert not source.closed


def test_damage_and_the_limit_are_errors_every_time(weights):
    packed = compress(weights)
    for file in (
        huff_core.open(io.BytesIO(packed[:-1])),
        huff_core.open(io.BytesIO(packed + b"more")),
        huff_core.open(io.BytesIO(packed), max_size=1 << 20),
    ):
        for _ in range(2):
            with pytest.raises(Error):
                file.read()


@pytest.mark.parametrize(
    "error", [KeyError(1), OSError(28, "full"), InterruptedError(), KeyboardInterrupt()]
)
def test_an_error_of_the_file_comes_out_as_itself(error):
    class Failing:
        def read(self, _):
            raise error

        write = read

    reader, writer = huff_core.open(Failing()), huff_core.open(Failing(), "w")
    writer.write(b"only the last write")
    for call in (reader.read, reader.read, writer.flush, writer.close):
        with pytest.raises(type(error)) as caught:
            call()
        assert caught.value is error
    assert writer.closed


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no full disk to write to")
@pytest.mark.parametrize(("mode", "data"), [("w", b"x"), ("wt", "x")])
def test_a_failed_last_write_is_not_lost(mode, data):
    with pytest.raises(OSError, match="No space"), huff_core.open("/dev/full", mode) as file:
        file.write(data)


def test_a_file_may_write_little_or_return_nothing(weights):
    for take, answer in [(1000, len), (None, lambda _: None)]:
        pieces = []

        class Sink:
            def write(self, data, take=take, answer=answer, pieces=pieces):
                pieces.append(data[:take])
                return answer(pieces[-1])

        with huff_core.open(Sink(), "w", width=4) as file:
            file.write(weights)
        assert b"".join(pieces) == compress(weights)


def test_a_file_that_calls_back_gets_an_exception():
    class Calling:
        def write(self, data):
            file.write(data)

    file = huff_core.open(Calling(), "w")
    with pytest.raises(RuntimeError):
        file.write(bytes(3 << 20))
    with pytest.raises(RuntimeError):
        file.close()


def test_threads_may_share_a_file():
    records, packed = [bytes([number]) * 100_000 for number in range(64)], io.BytesIO()
    with huff_core.open(packed, "w") as file, ThreadPoolExecutor(4) as pool:
        list(pool.map(file.write, records))
    packed.seek(0)
    with huff_core.open(packed) as file, ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(file.read, [100_000] * 64)) == records
