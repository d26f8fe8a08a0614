"""Reads one tensor from a compressed .safetensors file, and decodes none of the others.

python one_tensor.py model.safetensors.huff NAME
"""

import json
import sys
from typing import Any

import numpy

import huff_core

# NumPy has no bfloat16, so that comes as its bits.
TYPES = {"F64": "<f8", "F32": "<f4", "F16": "<f2", "BF16": "<u2", "I64": "<i8", "U8": "u1"}


def read_tensor(path: str, name: str) -> numpy.ndarray[Any, Any]:
    with huff_core.open(path) as file:
        header_len = int.from_bytes(file.read(8), "little")
        entry = json.loads(file.read(header_len))[name]
        start, end = entry["data_offsets"]
        file.seek(8 + header_len + start)
        data = file.read(end - start)
    return numpy.frombuffer(data, TYPES[entry["dtype"]]).reshape(entry["shape"])


if __name__ == "__main__":
    print(read_tensor(*sys.argv[1:3]))
