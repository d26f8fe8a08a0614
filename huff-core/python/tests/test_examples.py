"""The examples, and the code in the manual."""

import json
import re
import runpy

import numpy
import pytest

import huff_core


def example(root, name, run_name=None):
    return runpy.run_path(str(root / f"huff-core/python/examples/{name}.py"), run_name=run_name)


def test_one_tensor_is_read_without_decoding_the_others(root, tmp_path, weights):
    small = numpy.arange(6, dtype="<f2").reshape(2, 3)
    end = weights.nbytes
    header = json.dumps(
        {
            "large": {"dtype": "F32", "shape": [weights.size], "data_offsets": [0, end]},
            "small": {"dtype": "F16", "shape": [2, 3], "data_offsets": [end, end + 12]},
        }
    ).encode()
    whole = len(header).to_bytes(8, "little") + header + weights.tobytes() + small.tobytes()
    packed, path = bytearray(huff_core.compress(whole)), tmp_path / "model.safetensors.huff"
    packed[len(packed) // 2] ^= 1
    path.write_bytes(packed)
    read_tensor = example(root, "one_tensor")["read_tensor"]
    assert (read_tensor(path, "small") == small).all()
    with pytest.raises(huff_core.Error):
        read_tensor(path, "large")


def test_a_checkpoint_is_small_as_a_difference(root, capsys):
    example(root, "checkpoints", "__main__")
    alone, difference = map(int, re.findall(r"\d+", capsys.readouterr().out))
    assert difference < alone / 10


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "huff-core/python/README.md"])
def test_the_code_in_the_manual_runs(root, tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (root / page).read_text("utf-8"), re.DOTALL)
    assert blocks
    exec("".join(blocks), {})
