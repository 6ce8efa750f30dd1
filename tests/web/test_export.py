from contextlib import contextmanager

import numpy as np
import pytest

from ictus.formats.svg.reader import open_score_file
from ictus.model import midi
from ictus.model.score import Layer, Track
from ictus.model.track_builder import TrackBuilder
from ictus.web.export import export_html
from support.audio import RATE, key_of, track
from support.commands import SCORES, run
from support.pages import (
    ODD_TITLE,
    TURNED_CENTRES,
    active_content,
    centre_on_the_page,
    is_in_view,
    save,
    svg,
    turned_drawing,
)
from support.performances import left_on
from support.scores import melody
from support.waiting import wait_until

pytestmark = pytest.mark.needs("chromium")

# Whatever is connected to the speakers is also connected to an analyser.
EAR = f"""
window.AudioContext = class extends AudioContext {{
  constructor(options) {{
    super({{ ...options, sampleRate: {RATE} }});
    window.ear = new AnalyserNode(this, {{ fftSize: 8192 }});
  }}
}};
const connect = AudioNode.prototype.connect;
AudioNode.prototype.connect = function (to) {{
  if (to instanceof AudioDestinationNode) connect.call(this, ear);
  return connect.call(this, to);
}};
window.heard = () => {{
  const wave = new Float32Array(8192);
  window.ear?.getFloatTimeDomainData(wave);
  return [...wave];
}};
"""
MIDI_SYNTH = """
window.sent = [];
const port = { id: "1", name: "Synth", state: "connected", send: (bytes, time) => sent.push([time, bytes]) };
navigator.requestMIDIAccess = async () => ({ outputs: new Map([["1", port]]) });
"""


@contextmanager
def opened(browser, score, layer_name=None, folder=None, **options):
    page = (folder or score.parent) / "page.html"
    export_html(open_score_file(score), page, layer_name)
    with browser.tab(page.as_uri(), **options) as tab:
        tab.wait_for_score()
        yield tab


def held(keys, name, *settings):
    """A flute holds each key for a minute."""
    builder = TrackBuilder()
    for message in (midi.program(0, 73), *settings):
        builder.message(0, message)
    for index, key in enumerate(keys):
        builder.symbol(f"e{index + 1}", index * 60_000, (index + 1) * 60_000)
        builder.note(index * 60_000, (index + 1) * 60_000, 0, key, 100)
    return Layer(name, (Track("Flute", builder.entries()),))


def hears(tab, key):
    wave = np.array(tab.value("heard()"))[:, None]
    return not wave.any() if key is None else np.abs(wave).max() > 0.01 and abs(key_of(wave) - key) < 0.1


def use_midi(tab):
    tab.choose("output", "Find MIDI")
    wait_until(lambda: "Synth" in tab.text("output"))
    tab.choose("output", "Synth")


def sent(tab):
    return [(time_ms, bytes(message)) for time_ms, message in sorted(tab.value("sent"), key=lambda row: row[0])]


def test_click_layer_pause_and_stop_are_heard_in_web_audio(browser, tmp_path):
    bend_of_six = midi.control(0, midi.RPN, 0), midi.control(0, midi.DATA_ENTRY, 12), midi.bend(0, 12288)
    layers = held((69, 72, 76), "plain"), held((57, 60, 64), "bent", *bend_of_six, midi.control(0, midi.SUSTAIN, 127))
    with opened(browser, turned_drawing(tmp_path / "score.svg", *layers), before=EAR) as tab:
        assert tab.value("window.ear") is None, "nothing sounds before a click"
        tab.click("#e2")
        wait_until(lambda: hears(tab, 72))
        assert centre_on_the_page(tab, ".ictus-current") == pytest.approx(TURNED_CENTRES["e2"], abs=2)
        tab.choose("layer", "bent")
        wait_until(lambda: hears(tab, 66))
        for button, key in (("play", None), ("play", 66), ("stop", None)):
            tab.click(f".ictus-{button}")
            wait_until(lambda: hears(tab, key))  # noqa: B023
        assert tab.text("time") == "0:00 / 3:00"


def test_web_midi_gets_the_named_layer_on_time_and_the_end_rewinds(browser, tmp_path):
    layers = melody((60, 62, 64)), melody((72, 74, 76), name="high", note_ms=30)
    with opened(browser, turned_drawing(tmp_path / "score.svg", *layers), "high", before=MIDI_SYNTH) as tab:
        use_midi(tab)
        tab.click(".ictus-play")
        tab.wait_for("sent.length && document.querySelector('.ictus-play').ariaLabel == 'Play'")
        notes = [(time_ms, message[1]) for time_ms, message in sent(tab) if midi.is_note_on(message)]
        assert [key for _, key in notes] == [72, 74, 76]
        assert np.diff([time_ms for time_ms, _ in notes]) == pytest.approx([30, 30])
        assert tab.marked() == []


def test_web_midi_is_chased_to_a_click_and_left_silent_by_stop(browser, tmp_path):
    layer = held((69, 72, 76), "plain", midi.control(0, midi.SUSTAIN, 127))
    with opened(browser, turned_drawing(tmp_path / "score.svg", layer), before=MIDI_SYNTH) as tab:
        use_midi(tab)
        tab.click("#e3")
        messages = [message for _, message in sent(tab)]
        assert messages.index(midi.program(0, 73)) < messages.index(midi.note_on(0, 76, 100))
        assert left_on(messages) == {(0, 76), (0, "pedal")}
        tab.click(".ictus-stop")
        assert not left_on(message for _, message in sent(tab))


@pytest.mark.parametrize("ignoring_policy", [False, True])
def test_the_file_runs_nothing_of_the_scores_and_fetches_nothing(browser, tmp_path, ignoring_policy):
    layer = melody((60, 62, 64), name=ODD_TITLE)
    score = turned_drawing(tmp_path / "score.svg", layer, extra=active_content("outside"), title=ODD_TITLE)
    with opened(browser, score, ignoring_policy=ignoring_policy) as tab:
        tab.click("#link")
        assert tab.value("window.ran") is None
        assert tab.value("document.title") == tab.text("title") == tab.text("layer") == ODD_TITLE
        assert tab.requested() == [(tmp_path / "page.html").as_uri()]


def test_the_policy_alone_would_stop_a_script(browser, tmp_path, monkeypatch):
    monkeypatch.setattr("ictus.web.page.inert", lambda root: root)
    with opened(browser, turned_drawing(tmp_path / "score.svg", extra="<script>window.ran = 1</script>")) as tab:
        assert tab.value("document.querySelectorAll('svg script').length") == 1
        assert tab.value("window.ran") is None


def test_an_engraved_score_plays_from_a_clicked_note_in_a_small_window(browser, tmp_path):
    assert run("ictus", "render", SCORES / "minuet.musicxml", "-o", tmp_path / "score.svg").returncode == 0
    assert run("ictus", "export", tmp_path / "score.svg", "-o", tmp_path / "score.html").returncode == 0
    layer = open_score_file(tmp_path / "score.svg").layer()
    last = [entry.event_id for entry in layer.tracks[0].entries if entry.event_id][-1]
    with browser.tab((tmp_path / "score.html").as_uri(), size=(400, 500)) as tab:
        tab.wait_for_score()
        tab.value(f"document.getElementById('{last}').scrollIntoView({{ block: 'center' }})")
        tab.click(f"#{last} .notehead")
        tab.click(".ictus-play")
        assert tab.text("place") == "Bar 32"
        wait_until(lambda: is_in_view(tab, ".ictus-cursor"))


def test_a_moritz_score_needs_neither_its_fonts_nor_ids_of_its_own(browser, tmp_path, corpus):
    with opened(browser, corpus / "moritz" / "study-1.svg", folder=tmp_path) as tab:
        tab.click(".ictus-play")
        wait_until(lambda: tab.marked("cursor"))
        assert tab.value("document.querySelectorAll('text.notehead').length") == 0
        assert len(tab.requested()) == 1


def test_the_space_bar_plays_and_drums_sound(browser, tmp_path):
    roll = track([(onset_ms, onset_ms + 50, 38, 100) for onset_ms in range(0, 60_000, 100)], channel=midi.DRUM_CHANNEL)
    with opened(browser, turned_drawing(tmp_path / "score.svg", Layer("roll", (roll,))), before=EAR) as tab:
        tab.call("Input.dispatchKeyEvent", type="keyDown", key=" ", text=" ")
        wait_until(lambda: max(tab.value("heard()")) > 0.02)
        tab.call("Input.dispatchKeyEvent", type="keyDown", key="Escape")
        wait_until(lambda: hears(tab, None))


def test_a_long_scroll_moves_sideways(browser, tmp_path):
    root = svg(
        '<defs/><circle id="e1" cx="50" cy="50" r="5"/><circle id="e2" cx="4000" cy="50" r="5"/>',
        'viewBox="0 0 5000 200"',
    )
    with opened(
        browser, save(tmp_path / "score.svg", root, melody((60, 62, 64), note_ms=60_000, ids=("e1", "e2", "e1")))
    ) as tab:
        assert tab.box("#e2")["left"] > 1000
        tab.click(".ictus-progress")
        wait_until(lambda: 0 < tab.box("#e2")["left"] < 1000)
