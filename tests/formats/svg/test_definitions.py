import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictus.formats.svg.definitions import DefinitionReader, definition_markup, read_definition
from ictus.formats.svg.markup import parse_markup
from ictus.model.definition import Definition, Moment
from ictus.model.envelope import Envelope, Vertex
from ictus.model.errors import IctusError
from support.scores import inline, moment


def read(markup):
    return read_definition(parse_markup(markup)[0])


def test_messages_are_read_in_their_groups():
    markup = inline(moment(500, off=[60], switch=["0xC0 14", "0xF0 0x7E 0x7F 0x09 0x01 0xF7", "176 7 100"], on=[64]))
    assert read(markup).moments == (
        Moment(
            500, (b"\x80\x3c\x40",), (b"\xc0\x0e", b"\xf0\x7e\x7f\x09\x01\xf7", b"\xb0\x07\x64"), (b"\x90\x40\x50",)
        ),
    )


def test_sysex_is_written_in_hexadecimal():
    assert 'm="0xF0 0x41 0x10 0xF7"' in definition_markup(Definition((Moment(1, (), (b"\xf0\x41\x10\xf7",)),)))


def test_each_kind_of_envelope_takes_its_value_from_its_own_attributes():
    envs = (
        '<env s="0xA0" d1="61"><vt d2="9" msDur="10"/></env>'
        '<env s="0xB1" d1="11"><vt d2="8" msDur="10"/><vt d2="0" msDur="0"/></env>'
        '<env s="0xD2"><vt d1="7" msDur="10"/></env>'
        '<env s="0xE3"><vt d1="1" d2="64" msDur="10"/></env>'
    )
    assert read(inline(moment(10), envs=envs)).envelopes == (
        Envelope(0xA0, 61, (Vertex(9, 10),)),
        Envelope(0xB1, 11, (Vertex(8, 10), Vertex(0, 0))),
        Envelope(0xD2, None, (Vertex(7, 10),)),
        Envelope(0xE3, None, (Vertex(8193, 10),)),
    )


@pytest.mark.parametrize("status", ["0x00", "0x70", "0x80", "0x9F", "0xC0", "0xF0"])
def test_other_envelope_statuses_are_ignored(status):
    assert read(inline(moment(10), envs=f'<env s="{status}"><vt msDur="3"/></env>')).envelopes == ()


@pytest.mark.parametrize(
    ("markup", "complaint"),
    [
        (inline(), "no moment"),
        (inline(moment(0)), 'msDuration="0"'),
        (inline(moment("1.5")), "whole number"),
        (inline(moment(1, switch=["0x90 60"])), "takes 2 data bytes"),
        (inline(moment(1, switch=["0xB0 7 128"])), "0 to 127"),
        (inline(moment(1, switch=["60 60"])), "status byte"),
        (inline(moment(1, switch=["0xF0 0x01"])), "end with 0xF7"),
        (inline(moment(1, switch=["0x90 C4 90"])), "must be a number"),
        (inline(moment(9), envs='<env s="0xD0"><vt d1="1" msDur="8"/></env>'), "lasts 8 ms, but its moments last 9"),
        (inline(moment(9), envs='<env s="0xD0"><vt d1="1" msDur="0"/><vt d1="1" msDur="9"/></env>'), 'msDur="0"'),
    ],
)
def test_a_definition_that_cannot_be_played_is_refused(markup, complaint):
    with pytest.raises(IctusError, match=complaint):
        read(markup)


@st.composite
def definitions(draw):
    data = st.integers(0, 127)

    def messages(status):
        return st.lists(st.tuples(st.just(status), data, data).map(bytes), max_size=2).map(tuple)

    moment = st.builds(Moment, st.integers(1, 999), messages(0x80), messages(0xB5), messages(0x9F))
    moments = tuple(draw(st.lists(moment, min_size=1, max_size=3)))
    total = sum(each.duration_ms for each in moments)
    kinds = draw(st.sets(st.sampled_from([(0xA0, 5, 127), (0xB0, 0, 127), (0xD0, None, 127), (0xE0, None, 16383)])))
    envelopes = (
        Envelope(status, number, (Vertex(draw(st.integers(0, top)), total), Vertex(top, 0)))
        for status, number, top in sorted(kinds)
    )
    return Definition(moments, tuple(envelopes))


@given(definitions())
def test_a_definition_is_read_back_as_it_was_written(definition):
    assert read(f"<score:midi>{definition_markup(definition)}</score:midi>") == definition


def test_definitions_that_differ_only_in_their_first_length_keep_their_own():
    reader = DefinitionReader()
    markup = "".join(inline(moment(length, on=[60]), moment(7, off=[60])) for length in (10, 20, 10))
    definitions = [reader.read(element) for element in parse_markup(markup)]
    assert [[each.duration_ms for each in one.moments] for one in definitions] == [[10, 7], [20, 7], [10, 7]]
    assert {one.moments[0].note_ons for one in definitions} == {(b"\x90\x3c\x50",)}


@pytest.mark.parametrize(("length", "envs"), [(0, ""), (20, '<env s="0xD0"><vt d1="7" msDur="10"/></env>')])
def test_a_fault_is_found_even_after_a_sound_definition_like_it(length, envs):
    reader = DefinitionReader()
    sound, faulty = parse_markup(inline(moment(10), envs=envs) + inline(moment(length), envs=envs))
    reader.read(sound)
    with pytest.raises(IctusError):
        reader.read(faulty)
