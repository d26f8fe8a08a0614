"""Times the array coders that are Python packages, for the benchmark's `--arrays`.

peers.py time FILE LENGTH PIECE THREADS   a round of timings for each line of standard input
peers.py split MODEL.safetensors          writes its weights here: as f32, f16 and bf16, and pruned
"""

import importlib
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest.mock import MagicMock

Coding = Callable[[Any], Any]

# By extension: ZipNN's name for the type, and its size in bytes.
TYPES = {".bf16": ("bfloat16", 2), ".f16": ("float16", 2), ".f32": ("float32", 4)}
TYPES[".safetensors"] = TYPES[".f32"]


def openzl(type_name: str, width: int) -> tuple[Coding, Coding]:
    """Its graph for floats: the exponents get a Huffman code, and the other bits are stored."""
    numpy, zl = map(importlib.import_module, ("numpy", "openzl.ext"))
    node = getattr(zl.nodes, type_name.title().replace("Bf", "BF") + "Deconstruct")
    rest = zl.graphs.Bitpack() if type_name == "float16" else zl.graphs.Store()
    graph = zl.Compressor()
    if type_name == "float16":
        rest = zl.nodes.ConvertStructToNumLE()(graph, rest)
    graph.select_starting_graph(node()(graph, sign_frac=rest, exponent=zl.graphs.Huffman()))
    encoder, decoder = zl.CCtx(), zl.DCtx()

    def encode(data: bytearray) -> Any:
        encoder.ref_compressor(graph)
        encoder.set_parameter(zl.CParam.FormatVersion, zl.MAX_FORMAT_VERSION)
        return encoder.compress([zl.Input(zl.Type.Numeric, numpy.frombuffer(data, f"u{width}"))])

    return encode, lambda packed: decoder.decompress(packed)[0].content.as_nparray()


def pcodec(type_name: str) -> tuple[Coding, Coding]:
    numpy, pco = map(importlib.import_module, ("numpy", "pcodec"))
    # It has no bfloat16. As float16, the sign and the order of the numbers stay.
    dtype = "float32" if type_name == "float32" else "float16"
    return (
        lambda data: pco.standalone.simple_compress(
            numpy.frombuffer(data, dtype), pco.ChunkConfig()
        ),
        pco.standalone.simple_decompress,
    )


def peers(type_name: str, width: int, threads: int) -> dict[str, tuple[Coding, Coding]]:
    # ZipNN imports torch, but its byte mode does not use it.
    for unused in ("torch", "safetensors.torch"):
        sys.modules[unused] = MagicMock()
    zipnn, blosc2, zstd = map(importlib.import_module, ("zipnn", "blosc2", "zstandard"))
    told = zipnn.ZipNN(bytearray_dtype=type_name, threads=threads)
    huff = importlib.import_module("huff_core")
    shuffled = {
        "codec": blosc2.Codec.ZSTD,
        "clevel": 1,
        "filters": [blosc2.Filter.SHUFFLE],
        "typesize": width,
        "nthreads": threads,
    }
    coders: dict[str, tuple[Coding, Coding]] = {
        "huff-Python": (
            lambda data: huff.compress(data, threads),
            lambda packed: huff.decompress(packed, threads=threads),
        ),
        "ZipNN": (told.compress, told.decompress),
        "Blosc2": (
            lambda data: blosc2.compress2(data, **shuffled),
            lambda packed: blosc2.decompress2(packed, nthreads=threads),
        ),
    }
    if threads == 1:
        coders["OpenZL"] = openzl(type_name, width)
        coders["pcodec"] = pcodec(type_name)
        coders["zstd-3"] = (zstd.ZstdCompressor(3).compress, zstd.ZstdDecompressor().decompress)
    return coders


def time_one(name: str, encode: Coding, decode: Coding, data: bytes) -> tuple[int, float, float]:
    # ZipNN rearranges its input in place.
    copy = bytearray(data)
    start = time.perf_counter()
    packed = encode(copy)
    encoded = time.perf_counter()
    restored = decode(packed)
    decoded = time.perf_counter()
    if bytes(restored) != data:
        sys.exit(f"{name} restored other bytes than it was given")
    return len(packed), encoded - start, decoded - encoded


def time_rounds(path: Path, length: int, piece_length: int, threads: int) -> None:
    data, coders = path.read_bytes(), peers(*TYPES[path.suffix], threads)
    pieces = [data[start : start + piece_length] for start in range(0, length, piece_length)]
    for _ in sys.stdin:
        results = []
        for name, (encode, decode) in coders.items():
            timings = [time_one(name, encode, decode, piece) for piece in pieces]
            sums = [str(sum(column)) for column in zip(*timings, strict=True)]
            results.append(" ".join([name, *sums]))
        print(",".join(results), flush=True)


def split(model: Path) -> None:
    numpy = importlib.import_module("numpy")
    tensors = importlib.import_module("safetensors.numpy").load_file(model).values()
    weights = numpy.concatenate([it.ravel() for it in tensors if it.dtype == "float32"])
    weights.tofile("weights.f32")
    weights.astype("float16").tofile("weights.f16")
    bits = weights.view("uint32")
    to_nearest_even = 0x7FFF + (bits >> 16 & 1)
    rounded = ((bits + to_nearest_even) >> 16).astype("uint16")
    rounded.tofile("weights.bf16")
    for percent in (50, 90):
        is_kept = abs(weights) > numpy.percentile(abs(weights), percent)
        (rounded * is_kept).tofile(f"pruned-{percent}.bf16")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["time", file, length, piece_length, threads]:
            time_rounds(Path(file), int(length), int(piece_length), int(threads))
        case ["split", file]:
            split(Path(file))
        case _:
            sys.exit(__doc__)
