"""The formats of courses."""

import json
import pickle
import xml.dom.minidom

import pytest

from huff_core import Codec, Error

TEXT = b"go go gophers"


@pytest.mark.filterwarnings("ignore:the course's own programs")
@pytest.mark.parametrize("name", Codec.names()[1:])
def test_every_course_gives_its_golden_files(root, name):
    codec, original = Codec(name), (root / "testdata/utf8.txt").read_bytes()

    def golden(extension):
        names = (f"{name}.{extension}", f"{name}.txt.{extension}")
        paths = [root / "testdata/golden/courses" / each for each in names]
        return next(path for path in paths if path.exists()).read_bytes()

    packed, side_file = codec.encode(original), None
    assert packed == golden(codec.extension)
    if codec.side_extension:
        side_file = codec.side_file(original)
        assert side_file == golden(codec.side_extension)
        with pytest.raises(Error, match="pass side_file"):
            codec.decode(packed)
    assert codec.decode(packed, side_file) == original
    assert codec.compare(original, packed)["matches"]
    assert codec.compare(original, packed, original, side_file)["matches"]


def test_a_description_is_read_from_its_path(tmp_path):
    path = tmp_path / "ours.toml"
    path.write_text('extension = "our"\nlayout = ["tree", "codes"]\nleaf_bits = 9\nend_weight = 1')
    codec = pickle.loads(pickle.dumps(Codec(str(path))))
    assert (codec.name, codec.extension) == ("custom", "our")
    assert Codec(path).decode(codec.encode(TEXT)) == TEXT
    path.write_text("\nlayuot = []")
    with pytest.raises(Error, match=r"ours.toml.*line 2"):
        Codec(path)
    with pytest.raises(FileNotFoundError):
        Codec("none.toml")
    with pytest.raises(Error, match="choose from: huff, cs245"):
        Codec("mit")


@pytest.mark.parametrize("name", ["duke", "huff"])
def test_an_explanation_is_a_dict_that_shows_its_tree(name):
    explanation = Codec(name).explain(TEXT + b"<&>")
    assert json.loads(json.dumps(explanation)) == explanation
    assert explanation["stats"]["bits_read"] == 8 * 16
    picture = xml.dom.minidom.parseString(explanation._repr_svg_())
    assert picture.documentElement.tagName == "svg" and "&lt;" in explanation.svg


def test_a_comparison_names_the_mistake():
    duke, text = Codec("duke"), b"Compsci 201: Duke\n"
    packed = duke.encode(text)
    assert duke.compare(text, packed[:-1])["mistakes"] == ["last_byte_not_flushed"]
    assert duke.compare(text, packed, decoded=text[:-1])["stage"] == "decoding"


def test_settings_and_warnings_come_through():
    with pytest.warns(UserWarning, match="Puff.jar"):
        assert Codec("bc", ties="minus").encode(TEXT) != Codec("bc").encode(TEXT)
    packed = Codec("duke").encode(TEXT)
    with pytest.raises(Error, match="limit of 12 bytes"):
        Codec("duke", max_size=12).decode(packed)
    with pytest.warns(UserWarning, match="trailing"):
        assert Codec("duke").decode(packed + b"more") == TEXT
    with pytest.raises(Error, match="holds its own codes"):
        Codec("duke").side_file(TEXT)
