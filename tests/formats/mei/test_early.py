from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from ictus.model.errors import IctusError
from support.engraving import keys, normalised, pitches, played, query, rendered


def early(body, doctype=""):
    return f"{doctype}<mei><meihead/><music><body><mdiv><score>{body}</score></mdiv></body></music></mei>"


def section(name, pitch, tag="section"):
    return f'<{tag} id="{name}"><bar><note pname="{pitch}" oct="4" dur="1"/></bar></{tag}>'


def test_events_straight_in_a_bar_find_their_staves_and_inherit_length_and_octave(tmp_path):
    events = (
        '<note pname="c" oct="5" dur="2" staff="1"/><note pname="c" oct="3" dur="1" staff="2"/>'
        '<note pname="d" staff="1"><accid value="s"/></note>'
    )
    file = rendered(tmp_path, early(f'<scoredef meter.count="2" meter.unit="2" tempo="30"/><bar>{events}</bar>'))
    # Thirty half notes a minute.
    assert played(file) == [(0, 48), (0, 72), (2000, 75)]


def test_expand_gives_the_playing_order(tmp_path):
    parts = section("A", "c") + section("End1", "d", "ending") + section("End2", "e", "ending")
    assert keys(rendered(tmp_path, early(f'<section expand="A End1 A End2">{parts}</section>'))) == [60, 62, 60, 64]


def test_the_first_strophe_is_used_unless_another_is_chosen():
    text = early(f"<section>{section('plain', 'c', 'strophe')}{section('ornate', 'd', 'strophe')}</section>")
    assert [pitches(normalised(text, reading=name)) for name in (None, "ornate", "2")] == ["c", "d", "d"]


def test_old_names_and_references():
    events = '<note id="a" pname="c" dur="8"/><note pname="d"/><note id="b" pname="e"/>'
    marks = '<tuplet2 start="a" end="b" num="3:2"/><phrase start="a" dur="1m+3.5"/>'
    root = normalised(early(f"<bar><staff>{events}</staff>{marks}</bar><bar><msrest/></bar><bar><msrpt/></bar>"))
    assert query(root, "//m:tuplet[count(m:note) = 3]/@numbase") == ["2"]
    assert query(root, "//m:phrase/@startid | //m:phrase/@tstamp2") == ["#a", "1m+3.5"]
    assert len(query(root, "//m:staff[@n = 1]/m:layer[@n = 1]/*[self::m:mRest or self::m:mRpt]")) == 2


def test_entities_of_a_missing_dtd():
    doctype = '<!DOCTYPE mei SYSTEM "mei.dtd" [<!ENTITY % more SYSTEM "more.ent"> %more; <!ENTITY own "!">]>'
    warnings = []
    root = normalised(early("<bar><msrest/><dir>&ferm;&auml;&odd;&own;</dir></bar>", doctype), warnings)
    assert query(root, "//m:dir/text()") == ["𝄐ä[odd]!"]
    assert "&odd;" in warnings[0]


def test_what_is_neither_drawn_nor_played_is_named():
    warnings = []
    normalised(early('<bar n="7"><msrest/><bend/></bar>'), warnings)
    assert warnings == ["bar 7: <bend> is neither drawn nor played"]


NAMES = (
    "section ending strophe bar staff layer note note note chord rest beam tuplet tuplet2 msrest multirest slur lyrics "
    "syl verse scoredef staffdef staffgrp instrgrp instrdef parts part app rdg del tempo dir accid mdiv score"
)
ATTRIBUTES = "id n dur dots oct pname staff layer tuplet beam slur syl start end num copyof sameas expand instr tempo"
VALUES = ("", "0", "1", "2", "a", "#a", "$a", "i1", "t1", "3:2", "1m+2", "-1", "²", "٣", "9" * 5000)


def element(name, attributes, content):
    made = etree.Element(name, attributes)
    return etree.tostring(made, encoding="unicode")[:-2] + f">{''.join(content)}</{name}>"


def elements(content):
    attributes = st.dictionaries(st.sampled_from(ATTRIBUTES.split()), st.sampled_from(VALUES), max_size=4)
    return st.lists(st.builds(element, st.sampled_from(NAMES.split()), attributes, content), max_size=4)


@given(st.recursive(st.just([]), elements, max_leaves=25), st.sampled_from(["{}", "<bar>{}</bar>"]))
def test_any_tree_is_normalised_or_refused(content, frame):
    try:
        root = normalised(early(frame.format("".join(content))))
    except IctusError:
        return
    ids = query(root, "//@xml:id")
    assert len(set(ids)) == len(ids) == len(query(root, "//*"))
