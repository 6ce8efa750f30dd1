import pytest
from textual import events
from textual.drivers.headless_driver import HeadlessDriver

from ictus.perform.actions import ACTIONS, Command
from ictus.perform.engine.settings import Binding
from ictus.perform.link.protocol import PortState
from ictus.perform.pieces import Piece
from ictus.perform.session.session import Session
from ictus.tui.app import Performer
from ictus.tui.panels.readout import Readout
from ictus.tui.terminal import stage_driver
from support.screen import VirtualSession, asynchronous, desk, song, write_song


def terminal_of(screen):
    """A driver that takes keys the way that the real one does. The pilot's own goes round it."""
    return stage_driver(HeadlessDriver, screen.app._keys.intercept)(screen.app)


@asynchronous
async def test_the_smallest_screen_shows_everything(song_path):
    async with desk(VirtualSession(song_path, mode="trigger")) as screen:
        await screen.press("space")
        await screen.until(500)
        await screen.press("space")
        screen.assert_snapshot("trigger-80x24")
        assert screen.inked("current") == ["D4", "G3", "C3"]
        assert screen.inked("next") == ["E4", "Jac-"]


@asynchronous
async def test_a_large_screen_with_mixer_and_monitor(song_path):
    async with desk(VirtualSession(song_path, song_path), (140, 44)) as screen:
        await screen.press("x", "o", "space")
        await screen.until(16_600)
        screen.assert_snapshot("second-pass-140x44")


@asynchronous
async def test_space_starts_and_pauses_in_play_mode(song_path):
    async with desk(VirtualSession(song_path)) as screen:
        await screen.press("space")
        assert "PLAYING" in screen.text
        await screen.press("space")
        assert "PAUSED" in screen.text


@pytest.mark.parametrize("mode", ["step", "trigger", "conduct"])
@asynchronous
async def test_space_is_a_hit_in_the_other_modes_and_has_a_sign(song_path, mode):
    async with desk(VirtualSession(song_path, mode=mode)) as screen:
        await screen.press("space")
        assert 60 in screen.session.rig.keys
        assert screen.inked("current", Readout) == ["HIT"]
        for _ in range(4):
            await screen.frame()
        assert screen.inked("current", Readout) == []


@asynchronous
async def test_a_bounce_is_shown_as_ignored(song_path):
    async with desk(VirtualSession(song_path, mode="step")) as screen:
        screen.session.rig.pad(100)
        await screen.frame()
        screen.session.rig.pad(110)
        await screen.frame()
        assert "IGNORED" in screen.text


@asynchronous
async def test_a_hit_reaches_the_engine_while_the_screen_is_busy(song_path):
    async with desk(VirtualSession(song_path, mode="step")) as screen:
        # Nothing is awaited, so the screen's own loop stands still.
        terminal_of(screen).process_message(events.Key("space", " "))
        assert screen.session.rig.keys


@asynchronous
async def test_keys_typed_ahead_of_a_prompt_go_into_it_and_not_to_the_engine(song_path):
    async with desk(VirtualSession(song_path)) as screen:
        for key in ("g", "1", "0", "s", "enter", "space"):
            terminal_of(screen).process_message(events.Key(key, key if len(key) == 1 else None))
        while len(screen.session.commands) < 2:
            await screen.frame()
        assert screen.session.commands == ["go_to 10s", "hit"]
        await screen.frame()
        terminal_of(screen).process_message(events.Key("space", " "))
        assert screen.session.commands[2:] == ["hit"]


@asynchronous
async def test_the_lock_stops_keys_and_clicks_but_not_the_show(song_path):
    async with desk(VirtualSession(song_path), locked=True) as screen:
        await screen.press("space", "space", "s", "p", "down", "g", "m", "n", "q", "ctrl+c", "ctrl+q", "ctrl+p")
        await screen.click("E4")
        assert screen.session.commands == ["hit"]
        assert screen.app.screen is screen.app.stage
        assert "LOCKED" in screen.text
        assert "Ctrl+L unlocks" in screen.text
        await screen.press("escape", "ctrl+l", "s")
        assert screen.session.commands == ["hit", "panic", "stop"]
        assert "LOCKED" not in screen.text


@asynchronous
async def test_a_pad_can_work_the_screen(song_path):
    async with desk(VirtualSession(song_path, bindings=(Binding("note", 36, Command("lock")),))) as screen:
        screen.session.rig.pad(0)
        await screen.frame()
        await screen.frame()
        assert "LOCKED" in screen.text


@asynchronous
async def test_every_action_of_the_screen_has_an_effect_of_its_own(song_path):
    async with desk(VirtualSession(song_path)) as screen:
        for action in ACTIONS.values():
            if action.owner == "screen" and action.name not in ("quit", "theme", "palette", "help", "ports"):
                assert hasattr(screen.app.stage, f"action_{action.name}")
        await screen.press("t")
        assert "shows no pictures" in screen.text


@asynchronous
async def test_themes(song_path):
    async with desk(VirtualSession(song_path)) as screen:
        name = (2, 6)
        dark = screen.app.screen.get_style_at(*name)
        await screen.press("T")
        light = screen.app.screen.get_style_at(*name)
        assert sum(dark.bgcolor.triplet) < sum(dark.color.triplet)
        assert sum(light.bgcolor.triplet) > sum(light.color.triplet)


@asynchronous
async def test_resizing_keeps_the_cursor_in_view(song_path):
    async with desk(VirtualSession(song_path, start="15", mode="step")) as screen:
        await screen.press("space", "x", "o")
        for size in ((200, 60), (30, 10), (3, 2), (81, 25), (80, 24)):
            await screen.pilot.resize_terminal(*size)
            while screen.app.stage.size != size:
                await screen.pilot.pause(0.02)
            await screen.pilot.pause()
            await screen.frame()
        while screen.inked("current") != ["G4", "G3", "C3"]:
            await screen.frame()
        assert "15" in screen.inked("accent")


@asynchronous
async def test_markup_and_escapes_stay_text(tmp_path):
    path = write_song(tmp_path / "[red]a.svg", song("[b]Ode[/] \x9b2J <&> 歓喜", "[/x]"))
    async with desk(VirtualSession(path, path)) as screen:
        screen.session.notices.post("[link=x]see\x1b[2J")
        await screen.frame()
        for words in ("[b]Ode[/] \ufffd2J <&> 歓喜", "[/x]", "[link=x]see\ufffd[2J"):
            assert words in screen.text
        await screen.press("e")
        assert "[red]a" in screen.text


@asynchronous
async def test_a_lost_port_stays_in_view_however_long_the_names(song_path):
    async with desk(VirtualSession(song_path)) as screen:
        screen.session.ports = (PortState("in", "Pad " * 30), PortState("out", "Synth " * 30, "lost"))
        await screen.frame()
        assert "UNPLUGGED" in screen.text


@asynchronous
async def test_a_fault_in_drawing_is_kept_for_the_caller_and_sends_nothing(song_path, monkeypatch):
    monkeypatch.setattr(Readout, "draw", lambda _: 1 / 0)
    app = Performer(VirtualSession(song_path))
    await app.run_async(headless=True)
    assert isinstance(app.failure, ZeroDivisionError)
    assert app.session.commands == []


@asynchronous
async def test_on_a_real_session(song_path):
    with Session([Piece(song_path, mode="step")], outputs=["null"]) as session:
        session.begin()
        async with desk(session) as screen:
            await screen.press("space", "Y")
            while "sounding C3 G3 C4" not in screen.text or "expressive" not in screen.text:
                await screen.frame()
            await screen.pilot.press("q")
        assert screen.app.return_code == 0
