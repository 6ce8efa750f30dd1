import pytest

from ictus.formats.mei.header import Credits, credits_of
from ictus.formats.mei.tree import NAMESPACE
from ictus.model.errors import IctusError
from support.engraving import STAFF, bar, document, normalised, notes, piece, pitches, query, score


def test_every_element_gets_a_unique_id_and_the_source_keeps_its_own():
    warnings = []
    own = '<note xml:id="note-1" pname="d" oct="4" dur="4"/>'
    root = normalised(piece(bar(notes("c") + own + own)), warnings)
    ids = query(root, "//@xml:id")
    assert len(set(ids)) == len(ids) == len(query(root, "//*"))
    assert query(root, "//m:note")[1].get("{http://www.w3.org/XML/1998/namespace}id") == "note-1"
    assert "used again" in warnings[0]


@pytest.mark.parametrize(
    ("markup", "reading", "expected"),
    [
        (f"<app><rdg>{notes('c')}</rdg><lem>{notes('d')}</lem></app>", None, "d"),
        (f"<app><rdg>{notes('c')}</rdg><rdg>{notes('d')}</rdg></app>", None, "c"),
        (f'<app><lem>{notes("c")}</lem><rdg source="#B #C">{notes("d")}</rdg></app>', "C", "d"),
        (f"<choice><sic>{notes('c')}</sic><corr>{notes('d')}</corr></choice>", None, "d"),
        (f"<choice><sic>{notes('c')}</sic><corr>{notes('d')}</corr></choice>", "sic", "c"),
        (f"<subst><del>{notes('c')}</del><add>{notes('d')}</add></subst>", None, "d"),
        (f"<restore><del>{notes('c')}</del></restore><supplied>{notes('d')}</supplied>", None, "cd"),
        (f"<app><lem><choice><orig>{notes('c')}</orig><reg>{notes('e')}</reg></choice></lem></app>", None, "e"),
    ],
)
def test_editorial_markup_leaves_one_text(markup, reading, expected):
    root = normalised(piece(bar(markup)), reading=reading)
    assert "".join(query(root, "//m:layer/m:note/@pname")) == expected


def test_an_unknown_reading_is_refused_with_the_choices():
    with pytest.raises(IctusError, match="Autograph"):
        normalised(piece(bar(f'<app><rdg label="Autograph">{notes("c")}</rdg></app>')), reading="Print")


def test_a_copy_has_its_own_ids_and_its_own_slur():
    ends = '<note xml:id="a" pname="c" oct="4" dur="2"/><note xml:id="b" pname="d" oct="4" dur="2"/>'
    first = bar(ends, marks='<slur startid="#a" endid="#b"/>', attributes='xml:id="m1" n="1"')
    root = normalised(piece(f'<measure n="0" copyof="#m2"/>{first}<measure xml:id="m2" n="2" copyof="#m1"/>'))
    assert pitches(root) == "cdcdcd"
    assert query(root, "//m:measure/@n") == ["0", "1", "2"]
    assert query(root, "//m:slur/@startid") == [f"#{name}" for name in query(root, "//m:note[1]/@xml:id")]


def test_a_cycle_of_copies_is_refused():
    with pytest.raises(IctusError, match="back to the copy"):
        normalised(piece(bar('<beam xml:id="a"><beam copyof="#a"/></beam>')))


def test_copies_that_multiply_are_refused_before_they_are_made():
    doublings = "".join(f'<beam xml:id="b{n + 1}">{f"""<beam copyof="#b{n}"/>""" * 2}</beam>' for n in range(40))
    with pytest.raises(IctusError, match="limit"):
        normalised(piece(bar(f'<beam xml:id="b0">{notes("c")}</beam>{doublings}')))


def test_groups_and_nested_divisions_become_a_row_of_movements():
    act = f'<mdiv label="Act"><mdiv label="Aria">{score(bar(notes("c")))}</mdiv><mdiv>{score("")}</mdiv></mdiv>'
    song = f'<music label="Song"><body><mdiv>{score(bar(notes("d")))}</mdiv></body></music>'
    warnings = []
    root = normalised(document(f"<group><music><body>{act}</body></music>{song}</group>"), warnings)
    assert query(root, "/m:mei/m:music/m:body/m:mdiv[m:score]/@label") == ["Act: Aria", "Song"]
    assert pitches(root) == "cd"
    assert "no music" in warnings[0]


def test_the_members_of_a_corpus_are_movements_under_their_own_titles():
    members = "".join(piece(bar(notes(name)), head=f"<title>In {name}</title>") for name in "cd")
    head = "<meiHead><fileDesc><titleStmt><title>Album</title></titleStmt></fileDesc></meiHead>"
    root = normalised(f'<meiCorpus xmlns="{NAMESPACE}" meiversion="5.1">{head}{members}</meiCorpus>')
    assert credits_of(root).title == "Album"
    assert query(root, "//m:mdiv/@label") == ["In c", "In d"]


def test_parts_are_set_as_a_score_and_rests_of_several_bars_are_written_out():
    flute = score(bar('<multiRest num="2"/>') + bar(notes("g", 1)), tag="part")
    loud = '<dynam staff="1" tstamp="1">f</dynam>'
    cello = score(bar(notes("c", 1), marks=loud) + bar(notes("d", 1)) + bar(notes("e", 1)), tag="part")
    root = normalised(document(f"<body><mdiv><parts>{flute}{cello}</parts></mdiv></body>"))
    assert query(root, "//m:staff/@n") == ["1", "2"] * 3
    assert query(root, "//m:staffDef/@n") == ["1", "2"]
    assert pitches(root) == "cdge"
    assert query(root, "//m:dynam/@staff") == ["2"]


def test_a_file_without_notes_is_refused():
    with pytest.raises(IctusError, match="holds no music"):
        normalised(piece(bar("")))


def test_credits():
    head = (
        '<title type="subordinate">for viol</title><title>Air<titlePart>an edition</titlePart></title>'
        '<respStmt><persName role="composer">Hume</persName><persName role="lyricist">Donne</persName></respStmt>'
    )
    assert credits_of(normalised(piece(bar(notes("c")), head=head))) == Credits("Air", "for viol", "Hume", "Donne")


def test_the_spellings_of_2013_are_brought_up_to_date():
    staff = '<staffDef n="1" key.sig="2f" label="Oboe"><instrDef midi.channel="10"/></staffDef>'
    marks = '<mordent form="inv" tstamp="1"/><hairpin form="cres" tstamp="1" dur="1m+2"/>'
    root = normalised(piece(bar('<note pname="c" oct="4" dur="4" dur.ges="8p"/>', marks=marks), staff, version="2013"))
    paths = ("staffDef/@keysig", "label/text()", "instrDef/@midi.channel", "note/@dur.ppq", "mordent/@form")
    assert [query(root, f"//m:{path}")[0] for path in paths] == ["2f", "Oboe", "9", "8", "upper"]
    assert query(root, "//m:hairpin/@tstamp2") == ["1m+2"]


@pytest.mark.parametrize(("count", "ratio"), [(3, ["3", "2"]), (5, ["5", "4"]), (7, ["7", "4"])])
def test_runs_marked_by_attributes_become_elements(count, ratio):
    places = "i" + "m" * (count - 2) + "t"
    run = "".join(f'<note pname="c" oct="4" dur="16" beam="{p}1" tuplet="{p}1" slur="{p}1"/>' for p in places)
    root = normalised(piece(bar(run)))
    assert len(query(root, "//m:note[ancestor::m:beam][ancestor::m:tuplet]")) == count
    assert query(root, "//m:tuplet/@num | //m:tuplet/@numbase") == ratio
    assert query(root, "//m:slur/@endid") == [f"#note-{count}"]


def test_a_tuplet_given_twice_is_applied_once():
    chords = "".join(f'<chord dur="8"><note xml:id="{name}" pname="{name}" oct="4"/></chord>' for name in "cde")
    triplet = f"<beam>{chords}</beam>"
    span = '<tupletSpan num="3" numbase="2" startid="#c" endid="#e"/>'
    root = normalised(piece(bar(f'<tuplet num="3" numbase="2">{triplet}</tuplet>', marks=span)))
    assert len(query(root, "//m:tuplet | //m:tupletSpan")) == 1


def test_a_change_of_clef_between_bars_is_put_where_verovio_sees_it():
    root = normalised(piece(bar(notes("c")) + STAFF.replace('"G"', '"C"') + bar(notes("d"))))
    assert query(root, "//m:section/m:scoreDef/m:staffGrp/m:staffDef/@clef.shape") == ["C"]


def test_a_restated_key_leaves_a_transposing_staff_its_own():
    clarinet = '<staffDef n="1" keysig="0" trans.semi="-3"/>'
    text = piece('<scoreDef keysig="3s"/>' + bar(notes("c")), clarinet).replace(
        "meter.count", 'keysig="3s" meter.count'
    )
    assert query(normalised(text), "//@keysig") == ["3s", "0"]


def test_a_staff_given_twice_is_the_missing_one_or_else_a_second_voice():
    twice = bar(notes("c"), notes("d")).replace('<staff n="2">', '<staff n="1">')
    warnings = []
    assert query(normalised(piece(twice, STAFF + STAFF.replace('n="1"', 'n="2"')), warnings), "//m:staff/@n") == [
        "1",
        "2",
    ]
    assert "given twice" in warnings[0]
    assert query(normalised(piece(twice)), "//m:staff[@n = 1]/m:layer/@n") == ["1", "2"]


def test_a_bar_that_leaves_out_a_staff_gets_an_empty_one_in_its_place():
    def staves(*numbers):
        return "".join(f'<staff n="{number}"><layer>{notes("c")}</layer></staff>' for number in numbers)

    root = normalised(piece(f"<measure>{staves(1, 3)}</measure><measure>{staves(1, 2, 3)}</measure>"))
    assert query(root, "//m:measure[1]/m:staff/@n") == query(root, "//m:staffDef/@n")
    assert query(root, "//m:measure[1]/m:staff[not(.//m:note)]/@n") == ["2"]
