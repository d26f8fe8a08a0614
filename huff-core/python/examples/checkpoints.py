"""Stores a checkpoint as its XOR with the one before, which is zero wherever a weight is the same."""

from typing import Any

import numpy

import huff_core

Array = numpy.ndarray[Any, Any]


def bits_of(weights: Array) -> Array:
    return weights.view(f"u{weights.itemsize}")


def pack(weights: Array, before: Array) -> bytes:
    return huff_core.compress(numpy.ascontiguousarray(bits_of(weights) ^ bits_of(before)))


def unpack(packed: bytes, before: Array) -> Array:
    difference = numpy.frombuffer(huff_core.decompress(packed), bits_of(before).dtype)
    bits: Array = difference.reshape(before.shape) ^ bits_of(before)
    return bits.view(before.dtype)


if __name__ == "__main__":
    random = numpy.random.default_rng(1)
    exact = random.normal(0, 0.03, 1_000_000)
    first = exact.astype("float16")
    second = (exact + random.normal(0, 1e-7, exact.size)).astype("float16")
    packed = pack(second, first)
    assert unpack(packed, first).tobytes() == second.tobytes()
    print(f"alone: {len(huff_core.compress(second))} bytes; as a difference: {len(packed)}")
