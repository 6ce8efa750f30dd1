from dataclasses import replace

import pytest
from lxml import etree

from ictus.formats.svg.check import check_score
from ictus.formats.svg.editing import add_layer, remove_layer, rename_layer, save
from ictus.formats.svg.reader import open_score_file
from ictus.model.errors import IctusError
from ictus.model.score import Score
from support.scores import inline, melody, moment, write_score, write_svg

FIRST = melody([60, 62])
TAKE = melody([60, 60], ids=["e1", "e1"], name="take", note_ms=333)


@pytest.fixture
def file(tmp_path):
    return open_score_file(write_score(tmp_path / "score.svg", Score("Title", "", (FIRST,))))


def reopened(file):
    save(file)
    assert check_score(open_score_file(file.path)) == []
    return open_score_file(file.path)


def test_a_layer_may_leave_symbols_out_and_keep_its_own_order(file):
    assert reopened(add_layer(file, TAKE)).score().layers == (FIRST, TAKE)


def test_adding_and_removing_a_layer_gives_back_the_same_bytes(file):
    before = file.path.read_bytes()
    save(remove_layer(reopened(add_layer(file, TAKE)), "take"))
    assert file.path.read_bytes() == before


def test_a_layer_is_replaced_only_when_asked(file):
    other = replace(TAKE, name="metronomic")
    with pytest.raises(IctusError, match="already"):
        add_layer(file, other)
    assert reopened(add_layer(add_layer(file, TAKE), other, replace=True)).score().layers == (other, TAKE)


def test_renaming_and_removing(file):
    file = remove_layer(rename_layer(add_layer(file, TAKE), "take", "Sunday"), "metronomic")
    assert reopened(file).score().layers == (replace(TAKE, name="Sunday"),)
    with pytest.raises(IctusError, match="only layer"):
        remove_layer(file, "Sunday")


def test_a_file_with_inline_timing_keeps_its_foreign_content(tmp_path):
    body = f'<!-- mine --><text xmlns:x="urn:x" x:a="1">{inline(moment(9, on=[60]))}words</text>'
    file = open_score_file(write_svg(tmp_path / "a.svg", body))
    first, take = file.layer(), melody([60], ids=["v1-1"], name="take")
    assert reopened(add_layer(file, take)).score().layers == (first, take)
    root = reopened(remove_layer(open_score_file(file.path), "layer-1")).root
    assert b"<!-- mine -->" in etree.tostring(root)
    assert ("".join(root.find("{*}text").itertext()), root.find("{*}text").get("{urn:x}a")) == ("words", "1")


@pytest.mark.parametrize("name", ["tombeau-1", "study-3-with-input"])
def test_a_moritz_score_is_the_same_after_it_gains_a_layer(corpus, tmp_path, name):
    file = open_score_file(corpus / "moritz" / f"{name}.svg")
    before = file.score()
    save(add_layer(file, replace(before.layers[0], name="take")), tmp_path / "a.svg")
    after = open_score_file(tmp_path / "a.svg")
    assert after.score() == replace(before, layers=(before.layers[0], replace(before.layers[0], name="take")))
    assert check_score(after) == []
