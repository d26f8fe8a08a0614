"""compress, decompress and decompress_into."""

import array
import ctypes
import mmap
import pickle
import random
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest

import huff_core
from huff_core import Error, compress, decompress, decompress_into


@pytest.mark.parametrize("length", [0, 1, 2, 8100, 8192, 8193, 1 << 20, (5 << 20) + 1])
def test_any_length_comes_back_as_bytes(length):
    for data in (random.Random(length).randbytes(length), b"abracadabra"[:3] * (length // 3)):
        packed = compress(data)
        assert type(packed) is bytes and packed == compress(data, threads=2)
        assert decompress(packed) == decompress(bytearray(packed), threads=0) == data
        assert huff_core.decompressed_len(packed) == len(data)


def test_any_contiguous_buffer_is_taken_and_left_alone(weights):
    matrix = weights[:6000].reshape(60, 100)
    for data, expected in [
        (bytearray(b"abc"), b"abc"),
        (memoryview(b"abcdef")[2:4], b"cd"),
        (array.array("H", [1, 2]), array.array("H", [1, 2]).tobytes()),
        (mmap.mmap(-1, 10), bytes(10)),
        (ctypes.c_uint8(7), b"\7"),
        (numpy.float32(1.5), numpy.float32(1.5).tobytes()),
        (numpy.zeros((0, 3)), b""),
        (numpy.zeros(3, [("Offset", "u2"), ("b", "u1")]), bytes(9)),
        (numpy.zeros(3, "datetime64[s]"), bytes(24)),
        (matrix, matrix.tobytes()),
        (matrix.T, matrix.tobytes()),
    ]:
        assert decompress(compress(data)) == expected
        assert decompress(compress(data)) == expected


def test_the_item_size_is_the_width(weights):
    small = weights[:4096]
    assert compress(small) == compress(small.tobytes(), width=4)
    assert len(compress(small)) < 0.95 * len(compress(small.tobytes()))
    assert len(compress(weights.view("u1"))) < 0.95 * len(compress(weights, width=1))


@pytest.mark.parametrize(
    ("data", "error", "words"),
    [
        ("text", TypeError, "not str"),
        ([1, 2], TypeError, "not list"),
        (numpy.arange(9)[::2], BufferError, "not contiguous"),
        (memoryview(b"abc")[::-1], BufferError, "not contiguous"),
        (numpy.array([None]), TypeError, "Python objects"),
        (numpy.zeros(1, "M8[s],O"), ValueError, "dtype"),
    ],
)
def test_a_buffer_that_cannot_be_taken_is_a_clear_error(data, error, words):
    for call in (compress, decompress, lambda target: decompress_into(compress(b"1"), target)):
        with pytest.raises(error, match=words):
            call(data)


def test_a_negative_number_is_refused():
    for call in (
        lambda: compress(b"", threads=-1),
        lambda: compress(b"", width=-1),
        lambda: decompress(compress(b""), max_size=-1),
    ):
        with pytest.raises(ValueError, match="must not be negative"):
            call()


def test_decompress_into_fills_the_front(weights):
    packed, room = compress(weights), numpy.ones(weights.size + 1, "float32")
    assert decompress_into(packed, room) == weights.nbytes
    assert (room[:-1] == weights).all() and room[-1] == 1
    with pytest.raises(Error, match="does not fit"):
        decompress_into(packed, room[2:])
    with pytest.raises(TypeError, match="read-only"):
        decompress_into(packed, bytes(weights.nbytes))
    both = memoryview(bytearray(compress(b"abc")))
    with pytest.raises(BufferError, match="shares"):
        decompress_into(both, both[5:])


def test_a_buffer_is_released_after_an_error():
    data = bytearray(b"no huff file")
    with pytest.raises(Error):
        decompress(data)
    data.clear()


def test_damage_is_an_error_that_can_be_pickled():
    data = bytes(3000) + b"abracadabra" * 9
    packed = compress(data)
    for place in range(len(packed)):
        with pytest.raises(ValueError) as caught:
            decompress(packed[:place])
        flipped = bytearray(packed)
        flipped[place] ^= 1 << place % 8
        try:
            assert decompress(flipped) == data
        except Error:
            pass
    assert type(pickle.loads(pickle.dumps(caught.value))) is Error


def test_the_limit_is_exact():
    packed = compress(bytes(3 << 20))
    assert len(decompress(packed, max_size=3 << 20)) == len(decompress(packed, 1 << 80)) == 3 << 20
    with pytest.raises(Error, match="raise max_size"):
        decompress(packed, max_size=(3 << 20) - 1)


def test_files_of_every_version_open(root):
    prose = (root / "testdata/prose.txt").read_bytes()
    for name in ("v1-lanes-32", "v2-plain", "v3-plain"):
        assert decompress((root / f"testdata/golden/{name}.huff").read_bytes()) == prose


SHORT_OF_MEMORY = """
import io, random, resource, huff_core
data = random.randbytes(1 << 20) + b"abracadabra" * 300_000
packed, bomb = huff_core.compress(data), huff_core.compress(bytes(1 << 20)) * 4096
duke = huff_core.Codec("duke")
calls = [
    lambda: huff_core.compress(data, threads=2),
    lambda: huff_core.decompress(packed, threads=2),
    lambda: huff_core.open(io.BytesIO(packed)).read(),
    lambda: huff_core.open(io.BytesIO(), "w").write(data),
    lambda: duke.decode(duke.encode(data)),
    lambda: duke.compare(data[:9000], duke.encode(data[1:9000])),
    lambda: duke.explain(data[:9000]),
]
outcomes = []
for spare in (0, 1, 2, 4, 8, 16, 24, 32, 40, 64, 300):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + (spare << 20), -1))
    done = 0
    for call in [*calls, lambda: huff_core.decompress(bomb)]:
        try:
            call()
            done += 1
        except MemoryError:
            pass
    resource.setrlimit(resource.RLIMIT_AS, (-1, -1))
    outcomes.append(done)
assert outcomes[0] < 3 and outcomes[-1] == len(calls), outcomes
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_lack_of_memory_is_an_exception():
    subprocess.run([sys.executable, "-c", SHORT_OF_MEMORY], check=True)


def test_the_gil_is_released(weights):
    # With this interval, the other thread can run only while this one has let go of the GIL.
    packed, interval = compress(weights), sys.getswitchinterval()
    sys.setswitchinterval(100)
    try:
        for call in (lambda: compress(weights), lambda: decompress(packed)):
            go, ran = threading.Event(), []
            other = threading.Thread(target=lambda go=go, ran=ran: ran.append(go.wait()))
            other.start()
            go.set()
            assert any(call() and ran for _ in range(2000))
            other.join()
    finally:
        sys.setswitchinterval(interval)


def test_threads_get_their_own_results(weights):
    pieces = [weights[start:] for start in range(0, weights.size, 50_000)]
    with ThreadPoolExecutor(4) as pool:
        restored = pool.map(lambda piece: decompress(compress(piece)), pieces)
    assert list(restored) == [piece.tobytes() for piece in pieces]
