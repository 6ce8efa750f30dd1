from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from ictus.model.score import Symbol
from ictus.tui.score.text_systems import Cursor, TextSystems
from ictus.tui.score.transcript import Transcript
from support.engine import bars_of, layer_of, voice

CHORDS = st.lists(st.sets(st.integers(20, 100), min_size=1, max_size=6), min_size=1, max_size=30)


@given(CHORDS, CHORDS, st.text("la歓 ", max_size=20), st.integers(40, 120), st.integers(4, 12))
def test_every_symbol_is_set_once_and_bar_lines_stand_in_line(quick, slow, lyric, width, height):
    tracks = [
        voice(name, [(at * step_ms, (at + 1) * step_ms, tuple(keys)) for at, keys in enumerate(chords)])
        for name, chords, step_ms in (("a", quick, 100), ("b", slow, 250))
    ]
    systems = TextSystems(
        Transcript(layer_of(*tracks, bars=bars_of(range(1, 9))), {"a0": Symbol((), lyric)}, ()), width
    )
    assert len(systems.system_of) == len(quick) + len(slow)
    for number in range(len(systems)):
        lines = [
            "".join(span.text for span in line) for line in systems.lines(number, height, Cursor({"b0"}, (), (), 0))
        ]
        assert [cell_len(line) for line in lines] == [width] * height
        staves = [line.replace("┆", "│") for line in lines[1:] if line.strip()]
        assert len({tuple(map(cell_len, line.split("│"))) for line in staves}) == 1
