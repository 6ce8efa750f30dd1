import shutil

import pytest
from lxml import etree

from ictus.cli.main import ictus
from support.align import score_file
from support.notation import bar


@pytest.fixture
def score(tmp_path):
    return str(score_file(tmp_path, bar(), bar()).path)


@pytest.mark.parametrize("options, names", [([], ["metronomic", "expressive"]), (["--layer", "2"], ["expressive"])])
def test_both_charts_have_the_layers(score, tmp_path, options, names):
    assert ictus(["compare", score, "-o", str(tmp_path / "plot.svg"), *options]) == 0
    root = etree.parse(tmp_path / "plot.svg").getroot()
    for chart in ("tempo", "loudness"):
        assert [title.text for title in root.findall(f"{{*}}g[@class='{chart}']/{{*}}title")] == names


def test_the_plot_replaces_a_plot_but_no_score(score, tmp_path, capsys):
    for target in (score, shutil.copy(score, str(tmp_path / "other.svg"))):
        assert ictus(["compare", score, "-o", target]) == 1
        assert "written over a score" in capsys.readouterr().err
    assert [ictus(["compare", score, "-o", str(tmp_path / "plot.svg")]) for _ in range(2)] == [0, 0]
