from pathlib import Path

from ictus.render.batch import plan


def test_scores_go_beside_their_sources_or_into_a_folder():
    assert [task.output for task in plan([Path("a/Op.3.mxl")], None)] == [Path("a/Op.3.svg")]
    assert [task.output for task in plan([Path("a/Op.3.mxl")], Path("out"))] == [Path("out/Op.3.svg")]


def test_no_two_sources_share_a_score():
    sources = [Path("a/air.mei"), Path("a/air.mxl"), Path("b/Air.mei")]
    assert [task.output.name for task in plan(sources, Path("out"))] == ["air.mei.svg", "air.mxl.svg", "Air.mei-2.svg"]


def test_a_folder_yields_its_sources_and_keeps_its_shape(tmp_path):
    (tmp_path / "inner").mkdir()
    files = {
        "inner/tune": "X:1\nK:C\nC|",
        "broken.MEI": "",
        "README.txt": "Hello",
        ".hidden.mei": "",
        "old.svg": "<svg/>",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert [task.output for task in plan([tmp_path], Path("out"))] == [
        Path("out/broken.svg"),
        Path("out/inner/tune.svg"),
    ]


def test_the_score_of_a_drawing_does_not_take_the_drawings_name(tmp_path):
    (tmp_path / "piece.svg").write_text("<svg/>")
    assert plan([tmp_path / "piece.toml"], None)[0].output.name == "piece.toml.svg"
