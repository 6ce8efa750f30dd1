import pytest

from ictus.formats.mei.selection import select
from ictus.model.errors import IctusError
from support.engraving import bar, document, normalised, notes, pitches, query, score

STAVES = (
    '<staffDef n="1"><label>Violin I</label></staffDef><staffDef n="2"><label>Violin II</label></staffDef>'
    '<staffGrp symbol="brace"><label>Piano</label><staffDef n="3"/><staffDef n="4"/></staffGrp>'
)
MARKS = (
    '<tempo staff="1" tstamp="1">Largo</tempo><dir staff="1" tstamp="4">D.C. al Fine</dir>'
    '<dir staff="1" tstamp="1">pizz.</dir><dynam staff="1 3" tstamp="1">p</dynam>'
)


def chosen(parts=(), movements=()):
    music = score(bar(*map(notes, "cdef"), marks=MARKS), STAVES)
    movements_xml = "".join(f'<mdiv label="{name}">{music}</mdiv>' for name in ("Largo", "Minuet", "Finale"))
    root = normalised(document(f"<body>{movements_xml}</body>"))
    select(root, parts, movements)
    return root


@pytest.mark.parametrize(
    ("wishes", "expected"),
    [(["violin i"], "c"), (["violin"], "cd"), (["3"], "ef"), (["2-3"], "def"), (["pia", "1"], "cef")],
)
def test_parts(wishes, expected):
    assert pitches(chosen(wishes, ["1"])) == expected


def test_movements():
    assert query(chosen(movements=["finale", "1"]), "//m:mdiv/@label") == ["Largo", "Finale"]


def test_tempo_and_jumps_move_to_the_parts_that_stay():
    marks = query(chosen(["piano"], ["1"]), "//m:measure/*[@staff]")
    assert [(mark.text, mark.get("staff")) for mark in marks] == [("Largo", "3"), ("D.C. al Fine", "3"), ("p", "3")]


@pytest.mark.parametrize("wish", ["oboe", "0", "4", "3-2", ""])
def test_a_wrong_wish_lists_the_choices(wish):
    with pytest.raises(IctusError, match="1 Violin I, 2 Violin II, 3 Piano"):
        chosen([wish])


def test_a_part_is_known_by_a_name_that_is_not_printed():
    staves = '<staffDef n="1"/><staffDef n="2"><instrDef play.name="Oboe"/></staffDef>'
    root = normalised(document(f"<body><mdiv>{score(bar(*map(notes, 'cd')), staves)}</mdiv></body>"))
    select(root, ["oboe"], [])
    assert pitches(root) == "d"
