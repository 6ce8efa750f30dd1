"""The screen under Textual's pilot, on a real engine with a virtual clock. Frames advance only when a test says so."""

import asyncio
import functools
import os
from concurrent.futures import wait
from contextlib import asynccontextmanager
from pathlib import Path

from lxml import etree

from ictus.formats.svg.names import SVG
from ictus.formats.svg.writer import attach_timing, serialize
from ictus.model.bars import Mark
from ictus.model.score import Entry, Score, Symbol, Track
from ictus.perform.actions import Command, action_named
from ictus.perform.link.protocol import PortState, Traffic
from ictus.perform.pieces import Piece, open_piece
from ictus.perform.ports.names import ListedPort
from ictus.perform.session.monitor import Monitor
from ictus.perform.session.notices import Notices
from ictus.perform.session.updates import Update
from ictus.tui.app import Performer
from ictus.tui.canvas import Canvas
from ictus.tui.score.background import Background
from support.engine import Rig, bars_of, layer_of, voice

SNAPSHOTS = Path(__file__).parents[1] / "tui" / "snapshots"
ORDER = [*range(1, 13), *range(1, 17)]
SCALE = (60, 62, 64, 65, 67, 69, 71, 72)
SYLLABLES = ("Frè-", "re", "Jac-", "ques,", "dor-", "mez", "vous", "donc?")


def asynchronous(test):
    @functools.wraps(test)
    def run(*arguments, **fixtures):
        asyncio.run(test(*arguments, **fixtures))

    return run


def song(title="Round", lyric=None):
    """Sixteen bars of 2/4 at 120, the first twelve repeated. The voice has `v0` to `v31`, the piano `p0` to `p15`."""
    tune = [2 * bar - 2 + beat for bar in ORDER for beat in (0, 1)]
    sung = voice("v", [(at * 500, at * 500 + 500, SCALE[note % 8]) for at, note in enumerate(tune)])
    chords = [(at * 1000, at * 1000 + 1000, (48, 55) if bar % 2 else (43, 53)) for at, bar in enumerate(ORDER)]
    played = voice("p", chords, channel=1)
    tracks = (
        _renamed(sung, "Voice", [f"v{note}" for note in tune]),
        _renamed(played, "Piano", [f"p{bar - 1}" for bar in ORDER]),
    )
    landmarks = {"bars": bars_of(ORDER), "marks": (Mark("A", 4000), Mark("A", 16000), Mark("B", 24000))}
    layers = tuple(layer_of(*tracks, name=name, **landmarks) for name in ("metronomic", "expressive"))
    symbols = {f"v{note}": Symbol(lyric=lyric or SYLLABLES[note % 8]) for note in range(32)}
    return Score(title, "Anon.", layers, symbols)


def _renamed(track, name, ids):
    entries = (Entry(each.event_id and ids[int(each.event_id[1:])], each.definition) for each in track.entries)
    return Track(name, tuple(entries))


def write_song(path, score=None):
    """Four systems of four bars, each 800 by 200. A voice's note is a square of 20 at x = 40, 130, ... and y = 50."""
    systems = []
    for number in range(4):
        notes = [
            f'<g id="v{8 * number + n}"><rect x="{40 + 90 * n}" y="50" width="20" height="20"/></g>' for n in range(8)
        ]
        notes += [f'<g id="p{4 * number + n}"><circle cx="{50 + 180 * n}" cy="140" r="10"/></g>' for n in range(4)]
        strip = f'transform="translate(0 {200 * number})" data-top="{200 * number}" data-bottom="{200 * number + 200}"'
        systems.append(f'<g class="system" {strip}>{"".join(notes)}</g>')
    root = etree.fromstring(f'<svg xmlns="{SVG}" viewBox="0 0 800 800"><defs/>{"".join(systems)}</svg>')
    path.write_bytes(serialize(attach_timing(root, score or song())))
    return path


class VirtualSession:
    """What the screen sees of a `Session`. `commands` are all that it was given."""

    def __init__(self, *paths, **settings):
        self.pieces = tuple(Piece(path) for path in paths)
        self.piece = open_piece(self.pieces[0], 0, False)
        self.rig = Rig(self.piece.compiled, started=False, **settings)
        self.ports = (PortState("in", "Pad"), PortState("out", "Synth"))
        self.notices = Notices()
        self.loading = self.recording = None
        self.over = False
        self.commands = []

    @property
    def status(self):
        return self.rig.status

    @property
    def update(self):
        return Update(self.piece, self.status, False, (), ())

    @property
    def monitor(self):
        monitor = Monitor()
        monitor.add(
            [Traffic(each.time_ms + 0.4, "out", each.port, each.message, each.time_ms) for each in self.rig.sent]
        )
        return monitor

    def act(self, action, argument=None):
        self.commands.append(str(Command(action, argument)))
        if action_named(action).owner == "engine":
            self.rig.call(self.rig.now_ms, "command", Command(action, argument))

    def take_screen_commands(self):
        return self.rig.engine.take_requests()

    def port_names(self, direction):
        return tuple(port.name for port in self.ports if port.direction == direction)

    def available_ports(self):
        names = (("in", "Pad"), ("in", "Keys [red]"), ("out", "Synth"), ("out", "Organ"))
        return [ListedPort(direction, at % 2 + 1, name, "alsa", at % 2) for at, (direction, name) in enumerate(names)]

    def set_ports(self, inputs, outputs):
        self.ports = (*(PortState("in", name) for name in inputs), *(PortState("out", name) for name in outputs))


class Desk:
    def __init__(self, app, pilot):
        self.app = app
        self.pilot = pilot
        self.session = app.session

    async def frame(self):
        """One frame, or as many as it takes for the work in the background to show."""
        await self.pilot.pause(0)
        while True:
            before = self._jobs()
            wait(before)
            self.app.show_frame()
            if self._jobs() == before:
                break
        await self.pilot.pause(0)

    def _jobs(self):
        members = (member for canvas in self.app.stage.query(Canvas) for member in vars(canvas).values())
        return [member._future for member in members if isinstance(member, Background) and member._future]

    async def press(self, *keys):
        await self.pilot.press(*keys)
        await self.frame()

    async def wait_for(self, words):
        """For what Textual or a dialog fetches in its own time. The test's time limit ends a wait in vain."""
        while words not in self.text:
            await self.pilot.pause(0.02)

    async def until(self, time_ms):
        self.session.rig.until(time_ms)
        await self.frame()

    async def click(self, words, nth=0):
        """Click where these words stand on the screen."""
        found = [(line.index(words), y) for y, line in enumerate(self.text.split("\n")) if words in line]
        await self.pilot.click(offset=found[nth])
        await self.frame()

    @property
    def text(self):
        return text_of(self.app)

    def inked(self, ink, widget="TextView"):
        lines = self.app.stage.query_one(widget).lines
        return [span.text.strip() for line in lines for span in line if ink in span.inks.split() and span.text.strip()]

    def assert_snapshot(self, name):
        """Run with ICTUS_SNAPSHOTS=write to store new ones, and read them before you commit them."""
        path = SNAPSHOTS / f"{name}.txt"
        if os.environ.get("ICTUS_SNAPSHOTS") == "write":
            path.write_text(self.text, encoding="utf-8")
        assert self.text == path.read_text(encoding="utf-8")


def text_of(app):
    return "".join(strip.text.rstrip() + "\n" for strip in app.screen._compositor.render_strips())


@asynccontextmanager
async def desk(session, size=(80, 24), **options):
    app = Performer(session, **options)
    async with app.run_test(size=size) as pilot:
        app.frames.pause()
        desk = Desk(app, pilot)
        await desk.frame()
        yield desk
    if app.failure:
        raise app.failure
