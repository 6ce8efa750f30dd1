import re
from pathlib import Path

from ictus.formats.svg.check import check_score
from ictus.formats.svg.reader import open_score_file
from ictus.model.timeline import notes_of

PAGE = Path(__file__).parents[3] / "docs" / "score-file.md"


def test_the_example_in_the_manual_is_a_valid_score(tmp_path):
    (tmp_path / "a.svg").write_text(re.search(r"```xml\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)[1])
    file = open_score_file(tmp_path / "a.svg")
    assert check_score(file) == []
    assert [(note.onset_ms, note.end_ms) for note in notes_of(file.layer())] == [(0, 500), (500, 1000)]
