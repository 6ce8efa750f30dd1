import pytest

from ictus.model.errors import IctusError
from support.engraving import keys, played, query, rendered


def abc(body, header="M:2/4\nL:1/4\nK:C"):
    return f"X:1\nT:Reel\nC:Trad.\n{header}\n{body}\n"


@pytest.mark.parametrize("body", ["|:CD|1 EF:|2 GA|B2|]", "|:CD|[1EF:|\n[2 GA||B2|]"])
def test_abc_endings(tmp_path, body):
    file = rendered(tmp_path, abc(body))
    assert (file.title, file.composer) == ("Reel", "Trad.")
    assert keys(file) == [60, 62, 64, 65, 60, 62, 67, 69, 71]


@pytest.mark.parametrize(
    "body", ["V:1\ncd|\nV:2 clef=bass\nC,2|\nV:1\ne2|]\nV:2\nG,2|]", "[V:a]cd|e2|]\n[V:b]C,2|G,2|]"]
)
def test_abc_voices_sound_together(tmp_path, body):
    file = rendered(tmp_path, abc(body, "M:2/4\nL:1/4\nQ:1/4=60\nK:C"))
    assert played(file) == [(0, 48), (0, 72), (1000, 74), (2000, 55), (2000, 76)]


def test_abc_key_accidentals_and_a_dotted_beat(tmp_path):
    file = rendered(tmp_path, abc("F2 ^GG=FF|G6|]", "M:6/8\nL:1/8\nQ:3/8=40\nK:G"))
    assert played(file) == [(0, 66), (1000, 68), (1500, 68), (2000, 65), (2500, 65), (3000, 67)]


def test_abc_without_a_last_barline_and_with_two_tunes(tmp_path):
    file = rendered(tmp_path, abc("CD|EF") + "\nSome words between.\n\n" + abc("G2").replace("Reel", "Jig"))
    assert keys(file) == [60, 62, 64, 65, 67]
    assert query(file.root, "//s:g[@class='movement']/s:text/text()") == ["Reel", "Jig"]


def test_humdrum(tmp_path):
    rows = [
        "**kern **kern",
        "*clefF4 *clefG2",
        "*k[f#] *k[f#]",
        "*M2/4 *M2/4",
        "*MM60 *MM60",
        "=1 =1",
        "2G 4f#",
        ". 4a",
    ]
    text = "!!!OTL: Chorale \n  \n" + "".join(row.replace(" ", "\t") + "\n" for row in [*rows, "== ==", "*- *-"])
    file = rendered(tmp_path, text)
    assert file.title == "Chorale"
    assert played(file) == [(0, 55), (0, 66), (1000, 69)]


@pytest.mark.parametrize(("heading", "whole_ms"), [("", 2000), ("!!!OMD: Andante [quarter-dot]=40\n", 4000)])
def test_humdrum_with_no_stated_tempo_is_read_like_any_page(tmp_path, heading, whole_ms):
    file = rendered(tmp_path, f"{heading}**kern\n*M4/4\n=1\n1c\n=2\n1d\n==\n*-\n")
    assert played(file) == [(0, 60), (whole_ms, 62)]


@pytest.mark.parametrize(
    ("text", "cause"), [("\n**kern\n4c\t4d\n", "line 3: Expected 1 fields"), (abc(""), "holds no music")]
)
def test_bad_text_sources_are_explained(tmp_path, text, cause):
    with pytest.raises(IctusError, match=cause):
        rendered(tmp_path, text)


def test_one_piece_in_four_versions_of_mei_begins_alike(tmp_path, corpus):
    sources = [corpus / "mei-samples" / age / "Joplin_Maple_leaf_Rag.mei" for age in ("2.1-2013", "3.0", "4.0", "5.1")]
    openings = [keys(rendered(tmp_path, source.read_bytes()))[:90] for source in sources]
    assert openings[0][:2] == [39, 51]
    assert all(opening == openings[0] for opening in openings)
