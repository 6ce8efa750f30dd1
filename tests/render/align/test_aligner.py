import pytest

from ictus.formats.smf import read_timed_messages
from ictus.formats.svg.reader import open_score_file
from ictus.model.errors import IctusError
from ictus.render.align import search
from ictus.render.align.aligner import align
from ictus.render.align.layer import layer_of
from ictus.render.align.report import note_table, summary
from support.align import Stroke, f_score, humanised, messages_of, score_file, strokes_of, tune
from support.commands import run
from support.notation import bar, ending, mark, staves_named

TWO_STAVES = staves_named("Right", "Left")


def named(name, note):
    return f'{note}[xml:id="{name}"]'


def rows(file, *played):
    """The report's id and pass for each of some `(onset_ms, key)`."""
    table = note_table(align(file, messages_of([Stroke(time_ms, time_ms + 50, key) for time_ms, key in played])))
    return [":".join(line.split("\t")[:2]).strip(":") for line in table.decode().splitlines()[1:]]


def route(file, strokes):
    alignment = align(file, messages_of(strokes))
    assert f_score(alignment, strokes) > 0.98
    return summary(alignment, layer_of(alignment, "take").bars)[1].removeprefix("bars played: ")


@pytest.fixture(scope="module")
def piece(tmp_path_factory):
    """Sixteen bars for two hands."""
    return score_file(tmp_path_factory.mktemp("piece"), *(bar(*each) for each in tune(16, staves=2)), staves=TWO_STAVES)


@pytest.fixture(scope="module")
def with_endings(tmp_path_factory):
    """Played 1 2 3 4 1 2 3 5 6."""
    bars = tune(6)
    first = ending(1, bar(*bars[3], attributes='right="rptend"'))
    music = *(bar(*each) for each in bars[:3]), first, ending(2, bar(*bars[4])), bar(*bars[5])
    return score_file(tmp_path_factory.mktemp("endings"), *music)


@pytest.fixture
def scale(tmp_path):
    notes = [named(name, f"{name}4:8") for name in "cdefgab"]
    return score_file(tmp_path, bar(" ".join([*notes, named("top", "c5:8")])))


def test_wrong_missing_and_extra_notes(scale):
    played = (0, 60), (250, 62), (500, 63), (750, 65), (1250, 69), (1260, 70), (1500, 71), (1750, 72)
    assert rows(scale, *played) == ["c:1", "d:1", "", "f:1", "a:1", "", "b:1", "top:1"]
    alignment = align(scale, messages_of([Stroke(time_ms, time_ms + 50, key) for time_ms, key in played]))
    assert summary(alignment, ()) == ["matched 6 of 8 played notes (75.0%): 2 extra, 2 left out"]


def test_a_rolled_chord_gives_each_head_its_own_id(tmp_path):
    chord = '<chord dur="2"><note xml:id="c" pname="c" oct="4"/><note xml:id="e" pname="e" oct="4"/>'
    chord += '<note xml:id="g" pname="g" oct="4"/></chord>'
    file = score_file(tmp_path, bar(f"{named('a', 'a4:4')} {chord} {named('b', 'b4:4')}"))
    assert rows(file, (0, 69), (450, 67), (600, 64), (750, 60), (1600, 71)) == ["a:1", "g:1", "e:1", "c:1", "b:1"]


def test_timing_tells_which_of_several_equal_notes_is_missing(tmp_path):
    file = score_file(tmp_path, bar(" ".join(named(f"n{at}", "c4:8") for at in range(8))))
    heard = 0, 1, 2, 4, 5, 6, 7
    assert rows(file, *((300 * at, 60) for at in heard)) == [f"n{at}:1" for at in heard]


def test_a_tied_note_is_not_missed_but_may_be_struck_again(tmp_path):
    file = score_file(
        tmp_path, bar('d4:4[xml:id="d"] c4:4[xml:id="from" tie="i"] c4:4[xml:id="to" tie="t"] e4:4[xml:id="e"]')
    )
    assert align(file, messages_of(strokes_of(file.layer()))).missing_count == 0
    assert rows(file, (0, 62), (500, 60), (1500, 64)) == ["d:1", "from:1", "e:1"]
    assert rows(file, (0, 62), (500, 60), (1000, 60), (1500, 64)) == ["d:1", "from:1", "to:1", "e:1"]


def test_a_unison_goes_to_the_voice_that_holds_it(tmp_path):
    file = score_file(tmp_path, bar(f"{named('short', 'c4:2')} {named('e', 'e4:2')} & {named('long', 'c4:1')}"))
    assert rows(file, (0, 60), (1000, 64)) == ["long:1", "e:1"]


@pytest.mark.parametrize("grace_ms, main_ms", [(850, 1000), (1000, 1200)])
def test_a_grace_note_may_come_before_the_beat_or_on_it(tmp_path, grace_ms, main_ms):
    file = score_file(
        tmp_path, bar('c4:2[xml:id="c"] f4:8[xml:id="grace" grace="unacc"] e4:2[xml:id="e"]'), bar(named("g", "g4:1"))
    )
    assert rows(file, (0, 60), (grace_ms, 65), (main_ms, 64), (2000, 67)) == ["c:1", "grace:1", "e:1", "g:1"]


@pytest.mark.parametrize("shakes", [0, 3, 9])
def test_a_trill_of_any_length_has_one_main_note(tmp_path, shakes):
    notes = f"{named('c', 'c4:4')} {named('trilled', 'e4:2')} {named('g', 'g4:4')}"
    file = score_file(tmp_path, bar(notes, controls='<trill startid="#trilled"/>'))
    trill = [(500 + 1000 * at / (2 * shakes + 1), 64 + at % 2) for at in range(2 * shakes + 1)]
    assert rows(file, (0, 60), *trill, (1500, 67)) == ["c:1", "trilled:1", *[""] * 2 * shakes, "g:1"]
    assert (
        align(file, messages_of([Stroke(ms, ms + 9, key) for ms, key in [(0, 60), *trill, (1500, 67)]])).extra_count
        == 0
    )


def test_a_tremolo_is_not_mistaken_for_repeated_notes_elsewhere(tmp_path):
    tremolo = bar('<bTrem unitdur="8">g4:1</bTrem>')
    file = score_file(tmp_path, bar(*tune(1)[0]), *[tremolo] * 3, bar("g4:8 " * 8), bar(*tune(1, seed=1)[0]))
    assert route(file, humanised(strokes_of(file.layer()))) == "1-6"


@pytest.mark.parametrize(
    "order, expected",
    [
        (range(9), "1-4, 1-3, 5-6"),
        ([0, 1, 2, 7, 8], "1-3, 5-6"),
        ([0, 1, 2, 3, *range(9)], "1-4, 1-4, 1-3, 5-6"),
    ],
)
def test_a_repeat_is_taken_skipped_or_taken_twice(with_endings, order, expected):
    assert route(with_endings, humanised(strokes_of(with_endings.layer(), order), spoiled=0.05)) == expected


def test_of_two_endings_that_sound_alike_the_last_ends_the_piece(tmp_path):
    first, second = ending(1, bar("c4:1", attributes='right="rptend"')), ending(2, bar("c4:2 r:2"))
    file = score_file(tmp_path, *(bar(*each) for each in tune(2)), first, second)
    assert route(file, humanised(strokes_of(file.layer(), [0, 1, 5]))) == "1-2, 4"


def test_marks_and_passes_follow_the_route(tmp_path):
    bars = tune(3)
    file = score_file(
        tmp_path, bar(*bars[0]), bar(*bars[1], attributes='right="rptend"'), bar(*bars[2], controls=mark("reh", "A"))
    )
    layer = layer_of(align(file, messages_of(strokes_of(file.layer(), [0, 1, 0, 1, 0, 1, 4]))), "take")
    assert [each.pass_number for each in layer.bars] == [1, 1, 2, 2, 3, 3, 1]
    assert [beat.onset_ms for each in layer.bars for beat in each.beats] == list(range(0, 14_000, 500))
    assert layer.marks == (("A", 12_000),)


@pytest.mark.parametrize(
    "order, expected",
    [(range(6, 10), "7-10"), ([*range(6), *range(3, 16)], "1-6, 4-16"), ([*range(4), *range(11, 16)], "1-4, 12-16")],
)
def test_an_excerpt_a_fresh_start_and_a_cut(piece, order, expected):
    assert route(piece, humanised(strokes_of(piece.layer(), order), spoiled=0.05)) == expected


@pytest.mark.parametrize("manner", [{"slowness": 4}, {"slowness": 0.4}, {"spoiled": 0.3, "jitter_ms": 30}])
def test_slow_fast_and_sloppy_playing(piece, manner):
    strokes = humanised(strokes_of(piece.layer()), **manner)
    assert f_score(align(piece, messages_of(strokes)), strokes) > 0.97


@pytest.mark.parametrize("track", [0, 1])
def test_one_hand_alone_misses_nothing(piece, track):
    strokes = humanised(strokes_of(piece.layer(), tracks=[track]))
    alignment = align(piece, messages_of(strokes))
    assert (f_score(alignment, strokes), alignment.missing_count) == (1, 0)


def test_a_search_in_blocks_finds_the_same(piece, monkeypatch):
    messages = messages_of(humanised(strokes_of(piece.layer(), [*range(6), *range(3, 16)]), spoiled=0.1))
    whole = note_table(align(piece, messages))
    monkeypatch.setattr(search, "_MOST_MOVES_KEPT", 1)
    assert note_table(align(piece, messages)) == whole


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_another_piece_in_the_same_key_and_rhythm_is_refused(piece, tmp_path, seed):
    other = score_file(tmp_path, *(bar(*each) for each in tune(16, seed, staves=2)), staves=TWO_STAVES)
    with pytest.raises(IctusError, match="another piece"):
        align(piece, messages_of(humanised(strokes_of(other.layer()))))


def test_nothing_to_match(scale, tmp_path):
    with pytest.raises(IctusError, match="recording has no notes"):
        align(scale, [(0, b"\xb0\x40\x7f")])
    with pytest.raises(IctusError, match="another piece"):
        rows(scale, (0, 20))
    with pytest.raises(IctusError, match="score has no notes"):
        rows(score_file(tmp_path, bar("r:1")), (0, 60))


def test_a_pianist_takes_repeats_that_the_score_was_rendered_without(corpus, tmp_path):
    folder = corpus / "vienna4x22"
    run("ictus", "render", folder / "mei" / "Mozart-KV331_1.mei", "-o", tmp_path / "score.svg")
    file = open_score_file(tmp_path / "score.svg")
    alignment = align(file, read_timed_messages(folder / "midi" / "Mozart_K331_1st-mov_p01.mid"))
    assert summary(alignment, layer_of(alignment, "take").bars)[1] == "bars played: 1-8, 1-18, 9-18"
    # The corpus's own matching has 478 pairs and one extra note.
    assert (len(alignment.pairs), alignment.extra_count) == (478, 1)
    with pytest.raises(IctusError, match="another piece"):
        align(file, read_timed_messages(folder / "midi" / "Chopin_op38_p01.mid"))
